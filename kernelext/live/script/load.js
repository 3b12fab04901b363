// loadECharts returns the library, or nothing where it cannot be had.
async function loadECharts({ cdn, integrity }) {
  const load = async (url, headers) => {
    // The browser refuses a copy whose hash is not the pinned one.
    const response = await fetch(url, { integrity, headers });
    if (!response.ok) throw new Error(url);
    // Its own exports and no define, so that RequireJS cannot capture it.
    const exports = {};
    new Function("exports", "module", "define", await response.text())(exports, {});
    return exports;
  };
  const config = JSON.parse(document.getElementById("jupyter-config-data")?.textContent ?? "{}");
  // JupyterHub refuses a script's request that has only a cookie.
  const token = config.token ? { Authorization: `token ${config.token}` } : {};
  const installed = (name) => load(`${config.baseUrl}kernelspecs/${name}/echarts.min.js`, token);
  // Our own server has a copy among its static files. Any other serves the one in the installed kernel's folder.
  const served = () => load(config.fullStaticUrl.replace(/[^/]*$/, "carleman/echarts.min.js"))
    .catch(() => installed("gonb")).catch(() => installed("carleman"));
  // One promise serves all charts, however many start at once.
  window.carlemanECharts ??= config.fullStaticUrl ? served().catch(() => load(cdn)) : load(cdn);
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
