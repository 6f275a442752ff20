import { figure } from "../shared/words.js";
import { h } from "../ui/dom.js";

const [width, height, inset] = [300, 48, 4];

/**
 * A value over time, as steps: it holds until the next point.
 * @param {string} title @param {{ time: number, value: number }[]} points @param {number} start @param {number} end
 * @param {{ tone: string, floor?: number }} style
 */
export function chart(title, points, start, end, { tone, floor = Infinity }) {
  const first = Math.max(0, points.findLastIndex(({ time }) => time <= start));
  const shown = points.slice(first).filter(({ value }) => Number.isFinite(value));
  if (shown.length === 0) return undefined;

  const values = shown.map(({ value }) => value);
  const [least, high] = [Math.min(...values), Math.max(...values)];
  const low = Math.min(floor, least);
  const x = (/** @type {number} */ time) => (width * Math.max(0, (time - start) / (end - start))).toFixed(1);
  const share = (/** @type {number} */ value) => (high > low ? (value - low) / (high - low) : Math.sign(low) / 2);
  const y = (/** @type {number} */ value) => (height - inset - (height - 2 * inset) * share(value)).toFixed(1);
  const steps = shown.map(({ time, value }) => `H${x(time)}V${y(value)}`).join("");
  const line = `M${x(shown[0].time)} ${y(values[0])}${steps}H${width}`;
  const range = high > least ? `${figure(least)} to ${figure(high)}` : `steady at ${figure(high)}`;
  return h(`figure.chart.${tone}`, {},
    h("figcaption", {}, h("span", {}, title), h("span", {}, range)),
    h("svg", { viewBox: `0 0 ${width} ${height}`, preserveAspectRatio: "none", "aria-hidden": "true" },
      h("path.area", { d: `${line}V${height}H${x(shown[0].time)}z` }),
      h("path.line", { d: line })));
}
