// enableZoom lets the pointer drag a box to zoom in, double-click to zoom out, and read a heat map.
function enableZoom(panel) {
  const { plot, chart, readout } = panel;
  const box = add(plot, "div", "position:absolute;display:none;pointer-events:none;border:1px solid #888;background:#8884");
  // place returns the pointer's position in the plot area, in the chart's pixels even on a scaled slide.
  const place = (event) => {
    const frame = plot.getBoundingClientRect();
    const scale = plot.offsetWidth / frame.width;
    const { left, top, width, height } = panel.area;
    const [x, y] = [(event.clientX - frame.left) * scale, (event.clientY - frame.top) * scale];
    const at = [Math.max(left, Math.min(x, left + width)), Math.max(top, Math.min(y, top + height))];
    return Object.assign(at, { inside: at[0] === x && at[1] === y });
  };
  const values = (at) => chart.convertFromPixel("grid", [...at]);
  let corner;

  plot.onpointerdown = (event) => {
    if (event.button !== 0 || event.pointerType === "touch" || !place(event).inside) return;
    corner = place(event);
    plot.setPointerCapture(event.pointerId);
  };
  plot.onpointermove = (event) => {
    const at = place(event);
    const [x, y] = values(at);
    const map = panel.spec.map;
    const hint = panel.zoom ? "double-click to zoom out" : "drag to zoom";
    readout.textContent = !at.inside ? "" : map ? `(${brief(+x.toPrecision(3))}, ${brief(+y.toPrecision(3))}): ${valueAt(map, panel.whole, x, y)} · ${hint}` : hint;
    if (!corner) return;
    const [left, top] = at.map((v, i) => `${Math.min(v, corner[i])}px`);
    const [width, height] = at.map((v, i) => `${Math.abs(v - corner[i])}px`);
    Object.assign(box.style, { display: "block", left, top, width, height });
  };
  plot.onpointerup = (event) => {
    const [from, to] = [corner, place(event)];
    corner = undefined;
    box.style.display = "none";
    if (!from || to.some((v, i) => Math.abs(v - from[i]) < 6)) return;
    const [x, y] = values(from).map((v, i) => ({ min: Math.min(v, values(to)[i]), max: Math.max(v, values(to)[i]), minInterval: 0 }));
    panel.zoom = { x, y };
    panel.draw();
  };
  plot.onpointerleave = () => readout.replaceChildren();
  plot.ondblclick = () => {
    panel.zoom = undefined;
    panel.draw();
  };
}
