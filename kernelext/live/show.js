// Replaces the picture in host with live charts. Lines are joined when this is
// embedded, so every statement needs its semicolon, and a comment its own line.
async function (host, page) {
  const load = async (url) => {
    const response = await fetch(url);
    if (!response.ok) throw new Error(url);
    // Its own exports and no define, so that RequireJS cannot capture it.
    const exports = {};
    new Function("exports", "module", "define", await response.text())(exports, {});
    return exports;
  };
  const config = JSON.parse(document.getElementById("jupyter-config-data")?.textContent ?? "{}");
  // One promise serves all charts, however many start at once.
  window.carlemanECharts ??= load(config.fullStaticUrl?.replace(/lab$/, "carleman/echarts.min.js") ?? page.cdn).catch(() => load(page.cdn));
  let echarts;
  try {
    echarts = await window.carlemanECharts;
  } catch {
    delete window.carlemanECharts;
    return;
  }

  const number = (v) => {
    if (typeof v !== "number") return v;
    const size = Math.abs(v);
    v = +v.toPrecision(6);
    return size && (size < 1e-3 || size >= 1e5) ? v.toExponential().replace("+", "") : String(v);
  };
  const unpack = ({ packed, rows, min, max }) => {
    const digit = (i) => "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/".indexOf(packed[i]);
    return Array.from({ length: packed.length / 2 }, (_, i) => {
      const code = 64 * digit(2 * i) + digit(2 * i + 1);
      return [Math.floor(i / rows), i % rows, code > 4094 ? "-" : Math.min(max, min + (max - min) * (code / 4094))];
    });
  };
  // go-echarts marks functions with __f__. Only a formatter may be one.
  const revive = (key, v) => /ormatter$/.test(key) && /^__f__/.test(v) ? new Function("return " + v.replaceAll("__f__", ""))() : v;
  const prepare = (index) => {
    const option = JSON.parse(JSON.stringify(page.charts[index]), revive);
    option.tooltip = { renderMode: "richText", valueFormatter: number, ...option.tooltip };
    for (const axis of [option.xAxis ?? [], option.yAxis ?? []].flat()) {
      // Left alone, ECharts labels a long log axis at its ends only.
      if (axis.type === "log" && axis.min > 0 && axis.max > 0) axis.interval ??= Math.ceil(Math.log10(axis.max / axis.min) / 6.01);
      if (axis.type === "value" || axis.type === "log") axis.axisLabel = { formatter: number, ...axis.axisLabel };
    }
    for (const series of option.series ?? []) {
      if (!series.data?.packed) continue;
      Object.assign(series, { data: unpack(series.data), progressive: 0 });
      Object.assign(option.grid[0], { show: true, backgroundColor: "#d9d9d9", borderWidth: 0 });
      const at = (name, i) => `${option[name][0].name ?? ""} ${option[name][1].data[i]}`;
      option.tooltip.formatter ??= ({ value: [i, j, v] }) => `${at("xAxis", i)}, ${at("yAxis", j)}: ${number(+v.toPrecision(3))}`;
    }
    return option;
  };

  const add = (parent, tag, style) => parent.appendChild(Object.assign(document.createElement(tag), { style }));
  const [width, height] = page.size;
  const row = add(host, "div", `display:flex;flex-wrap:wrap;max-width:${width * (page.frames[0].length === 4 ? 2 : 3)}px`);
  const charts = page.frames[0].map(() => echarts.init(add(row, "div", `width:${width}px;height:${height}px`), null, { width, height }));
  const draw = (frame) => charts.forEach((chart, k) => chart.setOption(prepare(page.frames[frame][k]), true));
  draw(page.start);
  host.firstElementChild.style.display = "none";
  if (page.frames.length > 1) {
    const label = add(host, "label", "display:flex;gap:1em;align-items:center");
    const input = Object.assign(add(label, "input", "width:280px"), { type: "range", max: page.frames.length - 1, value: page.start });
    const text = add(label, "span", "");
    const name = () => text.textContent = `${page.slider} = ${page.labels[input.value]}`;
    input.oninput = () => { name(); draw(+input.value); };
    name();
  }
}
