// The ticks follow the size and the zoom, so they are chosen here, by the rules of package scene.

function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough);
}

function multiples(min, max, step) {
  const first = Math.ceil(min / step - 1e-9);
  const count = Math.floor(max / step + 1e-9) - first + 1;
  return Array.from({ length: count > 0 && count < 50 ? count : 0 }, (_, k) => (first + k) * step);
}

// ticks returns round values on an axis, which divide it into at most that many parts.
function ticks({ min, max, type, minInterval }, parts) {
  let values = multiples(min, max, Math.max(minInterval ?? 0, roundStep((max - min) / parts)));
  if (type === "log" && max / min > 9.9) {
    const [lo, hi] = [Math.log10(min), Math.log10(max)];
    values = multiples(lo, hi, Math.max(1, roundStep((hi - lo) / parts))).map((power) => 10 ** power);
    if (values.length < 3 && parts > 3) values = [0.2, 0.5, 1, 2, 5].flatMap((m) => values.map((v) => m * v));
  }
  const slack = 1e-9 * (type === "log" ? min : max - min);
  return values.filter((v) => v >= min - slack && v <= max * (1 + 1e-9) + slack).map((v) => Math.max(min, Math.min(v, max)));
}

function written(v, scientific, digits = 10) {
  if (v === 0) return "0";
  v = +v.toPrecision(digits);
  const [mantissa, power] = v.toExponential().split("e");
  const raised = [...String(+power)].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("");
  return (scientific ? `${mantissa}×10${raised}`.replace(/^1×/, "") : String(v)).replace("-", "−");
}

// formatOf returns the one format of an axis.
function formatOf({ min, max, type }) {
  const size = Math.max(-min, max);
  const scientific = type === "log" || size < 0.01 || size >= 1e5;
  return (v) => written(type !== "log" && Math.abs(v) < 1e-9 * (max - min) ? 0 : v, scientific);
}

// brief writes a value under the pointer.
function brief(v) {
  return typeof v === "number" ? written(v, Math.abs(v) < 1e-3 || Math.abs(v) >= 1e5, 4) : v;
}
