import { h } from "../ui/dom.js";
import { listOf } from "./lists.js";
import { answered, nodeLink, panel } from "./parts.js";

/** What follows the node's name. @param {Detour} detour */
export const detourWords = ({ parent, home }) =>
  ` hangs from ${parent?.name ?? "nobody"}, and ${home ? `goes back to ${home.name}` : "had no parent before"}.`;

/** @param {Place} place @param {TreeReport} tree @param {Answer<Some<Detour>>} detours */
export const detoursPanel = (place, { summary }, detours) => summary.detoured > 0 && panel("detours", "On a detour", "",
  h("p.note", {}, "A failure moved these nodes. Each goes back once its old way has been up for long enough."),
  answered(detours, (some) => [listOf("ul", some, (detour) => [nodeLink(place, detour.node), detourWords(detour)])]));
