import { figure, loadOf } from "../shared/words.js";
import { h } from "../ui/dom.js";
import { listOf } from "./lists.js";
import { answered, bar, linkTo, panel } from "./parts.js";

/** @param {Place} place @param {UseReport} use */
const useRow = (place, { place: ofLink, name, reserved, capacity, isNearlyFull }) => h("div.load", {},
  linkTo(place, ofLink, name),
  bar(reserved / capacity, isNearlyFull ? "warning" : "accent"),
  h("span", {}, loadOf(reserved, capacity)));

/** @param {Place} place @param {Answer<Some<UseReport>>} fullest */
export const fullestPanel = (place, fullest) => fullest.value?.count !== 0
  && panel("fullest", "Reserved bandwidth", "by all trees, fullest first",
    answered(fullest, (uses) => [listOf("ul.use", uses, (use) => useRow(place, use))]));

/** Each direction of the chosen link, and who holds it. @param {Place} place @param {Answer<Some<UseReport>>} answer */
export const holdersPanel = (place, answer) => h("div.inset.use", { id: "holders" },
  h("h3", {}, "Reserved bandwidth"),
  answered(answer, ({ shown }) => shown.flatMap((use) => [
    useRow(place, use),
    listOf("ul.rows", use.holders, ({ tree, bandwidth, priority }) => [
      linkTo(place, { tree }, tree), h("span", {}, figure(bandwidth), priority > 0 && `, priority ${priority}`),
    ]),
  ])));
