// Panel is one chart. Its title, legend, colour bar and note are HTML around
// the canvas, so that they wrap and never cover an axis.
class Panel {
  constructor(echarts, parent) {
    const box = add(parent, "div", "display:grid;grid-row:span 2;grid-template-rows:subgrid;min-width:0");
    this.echarts = echarts;
    this.title = add(box, "div", "text-align:center;font-size:14px;align-self:end;overflow-wrap:anywhere");
    const body = add(box, "div", "min-width:0");
    this.plot = add(body, "div", "position:relative;user-select:none");
    this.foot = add(body, "div", "font-size:12px;padding-bottom:10px");
    this.chart = echarts.init(add(this.plot, "div", ""), null, { width: 300, height: 300 });
    this.readout = add(this.plot, "div", "position:absolute;top:10px;right:16px;padding:0 4px;font-size:12px;pointer-events:none;background:#fffd;color:#000");
    this.hidden = new Set();
    enableZoom(this);
  }

  // load takes the chart of one frame. The zoom stays.
  load(spec) {
    this.spec = spec;
    this.whole = { x: spec.option.xAxis[0], y: spec.option.yAxis[0] };
  }

  get view() {
    return { x: { ...this.whole.x, ...this.zoom?.x }, y: { ...this.whole.y, ...this.zoom?.y } };
  }

  // margins leaves room for the longest tick label.
  margins() {
    const y = this.view.y;
    const labels = 7 * Math.max(1, ...ticks(y, 7).map((v) => formatOf(y)(v).length)) + 8;
    return { labels, left: labels + (y.name ? 16 : 2), right: 14, top: 8, bottom: this.whole.x.name ? 40 : 24 };
  }

  // naturalHeight suits a panel of that width, and leaves room for text on a laptop's screen.
  naturalHeight(width) {
    const { left, right, top, bottom } = this.margins();
    const aspect = this.spec.map?.aspect;
    if (aspect) return Math.min(440, (width - left - right) * aspect + top + bottom);
    return Math.max(260, Math.min(0.58 * width, 360));
  }

  draw(width = this.width, height = this.height) {
    Object.assign(this, { width, height });
    const { labels, left, right, top, bottom } = this.margins();
    const { map, note, title } = this.spec;
    const area = { left, top, width: Math.max(20, width - left - right), height: Math.max(20, height - top - bottom) };
    if (map?.aspect) {
      const fitted = Math.min(area.width, area.height / map.aspect);
      Object.assign(area, { left: left + (area.width - fitted) / 2, width: fitted, height: fitted * map.aspect });
      // The colour bar stays close under a flat map.
      height = Math.ceil(top + area.height + bottom);
    }
    this.area = area;

    const ink = getComputedStyle(this.plot).color;
    // Black curves take the colour of the text, which a dark theme makes light.
    const option = JSON.parse(JSON.stringify(this.spec.option), (key, v) => (key === "color" && v === "#000000" && !map ? ink : v));
    const { x, y } = this.view;
    const longest = Math.max(1, ...ticks(x, 6).map((v) => formatOf(x)(v).length));
    const series = option.series ?? [];
    this.chart.resize({ width, height });
    this.chart.setOption({
      animation: false,
      grid: area,
      xAxis: this.dressAxis(x, Math.min(8, area.width / (7 * longest + 20)), 24, ink),
      yAxis: this.dressAxis(y, Math.min(8, area.height / 34), labels + 2, ink),
      series: series.filter((s) => !this.hidden.has(s.name)).map((s) => ({ ...s, z: s.type === "scatter" ? 9 : 3 })),
      tooltip: map ? undefined : { trigger: "axis", renderMode: "richText", confine: true, valueFormatter: brief, axisPointer: { label: { formatter: ({ value }) => brief(value) } } },
      graphic: map ? heatGraphic(this.echarts, map, this.whole, this.view, area) : undefined,
    }, true);

    const centred = `0 ${Math.max(0, width - area.left - area.width - 14)}px 0 ${area.left - 14}px`;
    Object.assign(this.title, { textContent: title }).style.padding = centred;
    this.foot.replaceChildren();
    if (map) addColourBar(this.foot, map, area);
    this.addLegend(series, centred);
    if (note) add(this.foot, "div", `text-align:center;opacity:0.75;padding:${centred}`, note);
  }

  dressAxis(axis, parts, nameGap, ink) {
    const customValues = ticks(axis, Math.max(2.5, parts));
    return {
      ...axis, nameGap, data: undefined,
      nameTextStyle: { color: ink, fontSize: 13, fontStyle: [...(axis.name ?? "")].length === 1 ? "italic" : "normal" },
      axisLine: { show: true, onZero: false, lineStyle: { color: ink } },
      axisTick: { show: true, customValues },
      axisLabel: { color: ink, fontSize: 12, margin: 7, customValues, formatter: formatOf(axis), showMinLabel: true, showMaxLabel: true },
      splitLine: { show: !this.spec.map, lineStyle: { color: "#8883" } },
    };
  }

  // A click on an entry hides its curve.
  addLegend(series, padding) {
    const legend = add(this.foot, "div", `display:flex;flex-wrap:wrap;justify-content:center;gap:0 12px;padding:${padding}`);
    for (const { name, lineStyle, itemStyle } of series) {
      if (!name || lineStyle?.color === "transparent" && !itemStyle) continue;
      const entry = add(legend, "span", `cursor:pointer;opacity:${this.hidden.has(name) ? 0.35 : 1}`);
      const colour = itemStyle.color.replace("#000000", "currentColor");
      const dot = `width:7px;height:7px;border-radius:50%;background:${colour}`;
      const line = `width:18px;border-top:2px ${lineStyle.type ?? "solid"} ${colour}`;
      add(entry, "span", `display:inline-block;vertical-align:middle;margin-right:4px;${lineStyle.color === "transparent" ? dot : line}`);
      add(entry, "span", "", name);
      entry.onclick = () => {
        if (!this.hidden.delete(name)) this.hidden.add(name);
        this.draw();
      };
    }
  }
}
