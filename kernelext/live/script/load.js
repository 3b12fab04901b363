// loadECharts returns the library, or nothing where it cannot be had.
async function loadECharts({ cdn, integrity }) {
  const load = async (url) => {
    // The browser refuses a copy whose hash is not the pinned one.
    const response = await fetch(url, { integrity });
    if (!response.ok) throw new Error(url);
    // Its own exports and no define, so that RequireJS cannot capture it.
    const exports = {};
    new Function("exports", "module", "define", await response.text())(exports, {});
    return exports;
  };
  const config = JSON.parse(document.getElementById("jupyter-config-data")?.textContent ?? "{}");
  const local = config.fullStaticUrl?.replace(/lab$/, "carleman/echarts.min.js");
  // One promise serves all charts, however many start at once.
  window.carlemanECharts ??= local ? load(local).catch(() => load(cdn)) : load(cdn);
  try {
    return await window.carlemanECharts;
  } catch {
    delete window.carlemanECharts;
  }
}

// add appends an element. Its text stays text.
function add(parent, tag, style, textContent = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { style, textContent }));
}
