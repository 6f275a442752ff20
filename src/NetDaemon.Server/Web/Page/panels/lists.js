import { lastPageOf, pageSize } from "../shared/paging.js";
import { figure } from "../shared/words.js";
import { h } from "../ui/dom.js";
import { linkTo, nodeLink } from "./parts.js";

/** @import { Content } from "../ui/dom.js" */

/**
 * A button that turns a list.
 * @param {string} key @param {string} name @param {number | undefined} from None to close the list.
 */
export const turner = (key, name, from, disabled = false) =>
  h("button.more", { key: name, "data-list": key, "data-from": from, disabled }, name);

/** @param {Some<unknown>} some */
export const rangeOf = ({ from, count }) =>
  h("span", {}, `${figure(from + 1)}–${figure(Math.min(from + pageSize, count))} of ${figure(count)}`);

/** @param {Some<unknown>} some */
function pagerOf(some) {
  const { key, from, count } = some;
  const last = lastPageOf(count);
  return h("div.pager", {},
    turner(key, "First", 0, from === 0), turner(key, "Previous", from - pageSize, from === 0),
    rangeOf(some),
    turner(key, "Next", from + pageSize, from === last), turner(key, "Last", last, from === last));
}

/** A row is known by its first link or button, so it keeps the focus when rows come and go. @param {Content[]} row */
function identityOf(row) {
  /** @param {Content} part @returns {unknown[]} */
  const marksIn = (part) =>
    (typeof part === "object" ? [part.properties.href ?? part.properties.key, ...part.children.flatMap(marksIn)] : []);
  return row.flatMap(marksIn).find((mark) => typeof mark === "string");
}

/**
 * A list of any length: its first few, or a page of it once it is opened.
 * @template T @param {string} tag @param {Some<T>} some @param {(item: T) => Content | Content[]} content
 */
export function listOf(tag, some, content) {
  const { key, shown, count, isOpen } = some;
  const rows = shown.map((item) => [content(item)].flat());
  const opener = count > pageSize ? `Show more of the ${figure(count)}` : `Show all ${count}`;
  return count > 0 && h("div.list", { key, tabindex: -1 },
    isOpen && count > pageSize && pagerOf(some),
    h(tag, {}, rows.map((row) => h("li", { key: identityOf(row) }, row))),
    isOpen ? turner(key, "Show fewer", undefined) : count > shown.length && turner(key, opener, 0));
}

/** @param {Place} from @param {Some<Named>} nodes */
export const nodeList = (from, nodes) => listOf("ul.chips", nodes, (node) => nodeLink(from, node));

/** @param {Place} from @param {Some<Target>} targets */
export const targetList = (from, targets) => listOf("ul.chips", targets, (one) => linkTo(from, one.place, one.name));

/** Nodes in order. @param {Place} from @param {Some<Named>} nodes */
export const wayList = (from, nodes) => listOf("ol.way", nodes, (node) => nodeLink(from, node));
