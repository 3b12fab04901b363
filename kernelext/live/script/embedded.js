// show draws a chart that the user has styled, as it is.
async function show(host, page) {
  const echarts = await loadECharts(page);
  if (!echarts) return;
  // go-echarts marks functions with __f__. Only a formatter may be one.
  const revive = (key, v) => (/ormatter$/.test(key) && /^__f__/.test(v) ? new Function("return " + v.replaceAll("__f__", ""))() : v);
  const option = JSON.parse(JSON.stringify(page.charts[0].option), revive);
  option.tooltip = { renderMode: "richText", valueFormatter: brief, ...option.tooltip };
  for (const axis of [option.xAxis ?? [], option.yAxis ?? []].flat()) {
    // Left alone, ECharts labels a long log axis at its ends only.
    if (axis.type === "log" && axis.min > 0 && axis.max > 0) {
      axis.axisLabel = { customValues: ticks(axis, 6), formatter: formatOf(axis), ...axis.axisLabel };
      axis.axisTick = { customValues: ticks(axis, 6), ...axis.axisTick };
    } else if (axis.type === "value") {
      axis.axisLabel = { formatter: brief, ...axis.axisLabel };
    }
  }
  const { width, height } = page;
  host.firstElementChild.style.display = "none";
  echarts.init(add(host, "div", `width:${width}px;height:${height}px`), null, { width, height }).setOption(option);
}
