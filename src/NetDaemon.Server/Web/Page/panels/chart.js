import { limit } from "../shared/words.js";
import { h } from "../ui/dom.js";

const [width, height, inset] = [300, 48, 4];

/**
 * A value over time, as steps: it holds until the next point, and a swing within one point is a spike. What is
 * unlimited stands at the top, and what has no value at the bottom.
 * @param {string} title @param {(Swing & { time: number })[]} points @param {number} start @param {number} end
 * @param {{ tone: string, floor?: number }} style
 */
export function chart(title, points, start, end, { tone, floor = Infinity }) {
  const shown = points.slice(Math.max(0, points.findLastIndex(({ time }) => time <= start)));
  const values = shown.flatMap(({ low, high }) => [low, high]).filter((value) => !Number.isNaN(value));
  if (values.length === 0) return undefined;

  const [least, most] = [Math.min(...values), Math.max(...values)];
  const finite = values.filter(Number.isFinite);
  const [low, high] = [Math.min(floor, ...finite), Math.max(...finite)];
  const x = (/** @type {number} */ time) => (width * Math.max(0, (time - start) / (end - start))).toFixed(1);

  /** @param {number} value */
  function y(value) {
    const ofFinite = (high > low ? (value - low) / (high - low) : Math.sign(low) / 2) * (most === Infinity ? 0.7 : 1);
    const share = Number.isFinite(value) ? ofFinite : Number(value === Infinity);
    return (height - inset - (height - 2 * inset) * share).toFixed(1);
  }

  const steps = shown.map((at) => `H${x(at.time)}V${y(at.high)}V${y(at.low)}V${y(at.last)}`).join("");
  const line = `M${x(shown[0].time)} ${y(shown[0].last)}${steps}H${width}`;
  const range = most > least ? `${limit(least)} to ${limit(most)}` : `steady at ${limit(most)}`;
  return h(`figure.chart.${tone}`, {},
    h("figcaption", {}, h("span", {}, title), h("span", {}, range)),
    h("svg", { viewBox: `0 0 ${width} ${height}`, preserveAspectRatio: "none", "aria-hidden": "true" },
      h("path.area", { d: `${line}V${height}H${x(shown[0].time)}z` }),
      h("path.line", { d: line })));
}
