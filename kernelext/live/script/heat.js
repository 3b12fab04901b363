// A heat map is one image under the curves, which draws far faster than a rectangle for each cell.

// cellShare returns a cell's place on the colour scale, from 0 to 1, or NaN.
function cellShare(map, column, row) {
  const digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const at = 2 * (column * map.rows + row);
  const code = 64 * digits.indexOf(map.packed[at]) + digits.indexOf(map.packed[at + 1]);
  return code > map.levels ? NaN : code / map.levels;
}

// cellImage has a pixel for each cell.
function cellImage(echarts, map, downward) {
  const canvas = Object.assign(document.createElement("canvas"), { width: map.columns, height: map.rows });
  const pixels = new ImageData(map.columns, map.rows);
  const stops = map.colours.map((colour) => echarts.color.parse(colour));
  for (let column = 0; column < map.columns; column++) {
    for (let row = 0; row < map.rows; row++) {
      const share = cellShare(map, column, row);
      const [r, g, b] = Number.isNaN(share) ? echarts.color.parse(map.missing) : echarts.color.fastLerp(share, stops);
      pixels.data.set([r, g, b, 255], 4 * ((downward ? row : map.rows - 1 - row) * map.columns + column));
    }
  }
  canvas.getContext("2d").putImageData(pixels, 0, 0);
  return canvas;
}

// heatGraphic enlarges the cells that are in view to the plot area.
function heatGraphic(echarts, map, whole, view, area) {
  const cells = cellImage(echarts, map, whole.y.inverse);
  const density = window.devicePixelRatio;
  const image = Object.assign(document.createElement("canvas"), { width: area.width * density, height: area.height * density });
  const share = (axis, v) => (v - axis.min) / (axis.max - axis.min);
  const [left, right] = [view.x.min, view.x.max].map((v) => share(whole.x, v) * map.columns);
  const [low, high] = [view.y.min, view.y.max].map((v) => share(whole.y, v) * map.rows);
  const pen = Object.assign(image.getContext("2d"), { imageSmoothingEnabled: false });
  pen.drawImage(cells, left, whole.y.inverse ? low : map.rows - high, right - left, high - low, 0, 0, image.width, image.height);
  return { type: "image", silent: true, z: -1, style: { image, x: area.left, y: area.top, width: area.width, height: area.height } };
}

function valueAt(map, whole, x, y) {
  const cell = (axis, v, count) => Math.max(0, Math.min(count - 1, Math.floor(((v - axis.min) / (axis.max - axis.min)) * count)));
  const share = cellShare(map, cell(whole.x, x, map.columns), cell(whole.y, y, map.rows));
  if (Number.isNaN(share)) return "no value";
  const beyond = share === 0 && map.below ? "≤ " : share === 1 && map.above ? "≥ " : "";
  const step = 10 ** Math.ceil(Math.log10((map.max - map.min) / map.levels));
  return beyond + brief(Math.round((map.min + share * (map.max - map.min)) / step) * step);
}

// addColourBar puts the scale under the plot area. A pointed end says that values lie beyond it.
function addColourBar(parent, map, area) {
  const width = Math.max(170, Math.min(area.width - 16, 340));
  const left = Math.max(10, area.left + (area.width - width) / 2);
  const bar = add(parent, "div", `position:relative;height:30px;width:${width}px;margin-left:${left}px`);
  bar.className = "carleman-scale";
  const strip = "position:absolute;top:0;height:10px";
  add(bar, "div", `${strip};width:100%;background:linear-gradient(to right,${map.colours})`);
  if (map.below) add(bar, "div", `${strip};right:100%;width:8px;background:${map.colours[0]};clip-path:polygon(0 50%,100% 0,100% 100%)`);
  if (map.above) add(bar, "div", `${strip};left:100%;width:8px;background:${map.colours.at(-1)};clip-path:polygon(0 0,100% 50%,0 100%)`);
  const format = formatOf(map);
  const longest = Math.max(...ticks(map, 6).map((v) => format(v).length));
  for (const v of ticks(map, Math.max(3, width / (7 * longest + 14)))) {
    const place = `position:absolute;left:${(100 * (v - map.min)) / (map.max - map.min)}%`;
    add(bar, "div", `${place};top:10px;height:3px;border-left:1px solid`);
    add(bar, "div", `${place};top:13px;transform:translateX(-50%);white-space:nowrap`, format(v));
  }
}
