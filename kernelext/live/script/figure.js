// show replaces the picture in host with live charts, which follow its width and its theme.
async function show(host, page) {
  const echarts = await loadECharts(page);
  if (!echarts) return;
  host.firstElementChild.style.display = "none";
  const grid = add(host, "div", "display:grid;column-gap:8px");
  const panels = page.frames[0].map(() => new Panel(echarts, grid));
  let frame = page.start;

  const draw = () => {
    const narrowest = 250;
    const room = Math.min(page.width || Infinity, host.clientWidth || 900);
    const columns = Math.max(1, Math.min(page.columns, Math.floor(room / narrowest)));
    const width = Math.floor((room - 8 * (columns - 1)) / columns) - 1;
    grid.style.gridTemplateColumns = `repeat(${columns},${width}px)`;
    panels.forEach((panel, k) => panel.load(page.charts[page.frames[frame][k]]));
    panels.forEach((panel, k) => {
      const row = panels.slice(k - (k % columns), k - (k % columns) + columns);
      panel.draw(width, Math.round(page.height || Math.max(...row.map((other) => other.naturalHeight(width)))));
    });
  };
  draw();
  follow(host, draw, () => panels.forEach((panel) => panel.chart.dispose()));

  if (page.frames.length > 1) {
    const label = add(host, "label", "display:flex;gap:1em;align-items:center");
    const input = Object.assign(add(label, "input", "width:min(320px,60%)"), { type: "range", max: page.frames.length - 1, value: frame });
    const text = add(label, "span", "");
    const name = () => (text.textContent = `${page.slider} = ${page.labels[frame]}`);
    input.oninput = () => {
      frame = +input.value;
      name();
      draw();
    };
    name();
  }
}

// follow redraws when the host's width or text colour changes. It disposes of
// the charts once Live has replaced them, which it does many times a second.
function follow(host, draw, dispose) {
  // The charts must not hold the host open when the window shrinks.
  Object.assign(host.style, { contain: "inline-size", width: "100%" });
  const look = () => `${host.clientWidth} ${getComputedStyle(host).color}`;
  const replaceable = host.closest(".carleman-live");
  let drawn = look();
  const check = () => {
    if (replaceable && !host.isConnected) {
      observer.disconnect();
      clearInterval(timer);
      dispose();
    } else if (host.clientWidth && look() !== drawn) {
      drawn = look();
      draw();
    }
  };
  const observer = new ResizeObserver(() => requestAnimationFrame(check));
  observer.observe(host);
  // A theme gives no event once its style sheet has arrived.
  const timer = setInterval(check, 1000);
}
