import { placeOfLinks } from "../shared/place.js";
import { counted, figure, limit } from "../shared/words.js";
import { h } from "../ui/dom.js";
import { facts, linkTo, listOf, nodeLink } from "./parts.js";

/** @param {Api.RootLimits} limits */
const limitsOf = ({ maxGates, maxLoad }) => [
  maxGates === undefined ? [] : counted(maxGates, "gate"),
  maxLoad === undefined ? [] : `a load of ${limit(maxLoad)}`,
].flat().join(" and ");

/** @param {Place} place @param {TreeReport} tree */
export function constraintsPanel(place, { constraints }) {
  const { maxChildren, maxHops, maxLinkCost, eachRoot = {}, noCrossings, byRoot, pins } = constraints;
  /** @type {([string, string] | false)[]} */
  const rows = [
    maxChildren !== undefined && ["Most children", figure(maxChildren)],
    maxHops !== undefined && ["Most hops", figure(maxHops)],
    maxLinkCost !== undefined && ["Dearest link", limit(maxLinkCost)],
    limitsOf(eachRoot) !== "" && ["Each root takes", limitsOf(eachRoot)],
    noCrossings === true && ["Crossings", "none"],
  ];
  return (rows.some(Boolean) || byRoot.count + pins.count > 0) && h("section", { id: "constraints" },
    h("h2", {}, "Constraints"),
    facts("dl.facts", rows),
    listOf("ul.rows", byRoot, ({ root, limits }) =>
      [nodeLink(place, root), h("span", {}, `takes ${limitsOf(limits) || "any load"}`)]),
    pins.count > 0 && h("h3", {}, "Pinned links"),
    listOf("ul.chips", pins, ({ a, b }) =>
      linkTo(place, placeOfLinks({ ends: { a: a.id, b: b.id } }), `${a.name} – ${b.name}`)));
}
