import { glyphs } from "../shared/glyphs.js";
import { placeOfNode } from "../shared/place.js";
import { loadOf } from "../shared/words.js";
import { addressOf } from "../ui/address.js";
import { h } from "../ui/dom.js";

/** @import { Content } from "../ui/dom.js" */

const icons = {
  search: "M7 2.5a4.5 4.5 0 1 0 0 9a4.5 4.5 0 0 0 0-9M10.5 10.5L14 14",
  plus: "M8 3v10M3 8h10",
  minus: "M3 8h10",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  close: "M4 4l8 8M12 4l-8 8",
  link: "M6.5 9.5l3-3M7 4.5l1.2-1.2a3.1 3.1 0 0 1 4.5 4.5L11.5 9M9 11.5l-1.2 1.2a3.1 3.1 0 0 1-4.5-4.5L4.5 7",
  moon: "M13.5 9.5A5.8 5.8 0 1 1 6.5 2.5a4.7 4.7 0 0 0 7 7z",
  sun: "M8 5.5a2.5 2.5 0 1 0 0 5a2.5 2.5 0 0 0 0-5"
    + "M8 1v1.5M8 13.5V15M1 8h1.5M13.5 8H15M3 3l1 1M12 12l1 1M3 13l1-1M12 4l1-1",
};

/** @param {keyof typeof icons} name */
export const icon = (name) =>
  h("svg.icon", { viewBox: "0 0 16 16", "aria-hidden": "true" }, h("path", { d: icons[name] }));

/** @param {keyof typeof icons} name @param {string} label @param {() => unknown} onclick */
export const iconButton = (name, label, onclick) =>
  h("button.quiet", { title: label, "aria-label": label, onclick }, icon(name));

/** A role's shape, as the map draws it. @param {Role} role @param {number} [colour] Its cluster's. */
export function glyph(role, colour = 0) {
  const { path, fill, stroke, width } = glyphs[role];
  const paint = (/** @type {string} */ name) => `var(--${name === "cluster" ? `cluster-${colour}` : name})`;
  return h("svg.glyph", { viewBox: "-1.8 -1.8 3.6 3.6", "aria-hidden": "true" },
    h("path", { d: path, fill: fill ? paint(fill) : "none", stroke: paint(stroke), "stroke-width": width }));
}

/** @param {Place} from @param {Partial<Place>} change @param {(Content | Content[])[]} content */
export const linkTo = (from, change, ...content) => h("a", { href: addressOf({ ...from, ...change }) }, ...content);

/** @param {Place} from @param {Named} node */
export const nodeLink = (from, { id, name }) => linkTo(from, placeOfNode(id), name);

/**
 * One of the panels beside the map.
 * @param {string} id @param {string} title @param {string} note @param {(Content | Content[])[]} content
 */
export const panel = (id, title, note, ...content) => h("section", { id, tabindex: -1 },
  h("div.heading", {}, h("h2", {}, title), note && h("span.note", {}, note)), ...content);

/** @param {string} tag @param {([string, Content] | false | undefined)[]} rows */
export const facts = (tag, rows) =>
  h(tag, {}, rows.map((row) => row && h("div", {}, h("dt", {}, row[0]), h("dd", {}, row[1]))));

/** @param {number} share @param {string} colour The name of its variable in the theme. */
export const bar = (share, colour) => h("svg.bar", { "aria-hidden": "true" },
  h("rect", { width: `${Math.min(100, 100 * share || 0)}%`, height: "100%", fill: `var(--${colour})` }));

/** @param {Place} from @param {ClusterReport} cluster @param {number} capacity @param {number} full The bar's end. */
export const clusterRow = (from, { gate, load, colour }, capacity, full) => h("div.load", {},
  nodeLink(from, gate),
  bar(load / full, `cluster-${colour}`),
  h("span", {}, loadOf(load, capacity)));

const asking = h("p.note", { "aria-busy": "true" }, "Asking the daemon…");

/** @template T @param {Answer<T>} answer @param {(value: T) => Content[]} content @returns {Content[]} */
export const answered = ({ value, error }, content) =>
  (value ? content(value) : [error ? h("p.error", {}, error) : asking]);
