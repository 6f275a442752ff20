import { counted, figure, limit } from "../shared/words.js";
import { h } from "../ui/dom.js";
import { listOf, targetList } from "./lists.js";
import { facts, nodeLink, panel } from "./parts.js";

/** @param {Api.RootLimits} limits */
const limitsOf = ({ maxGates, maxLoad }) => [
  maxGates === undefined ? [] : counted(maxGates, "gate"),
  maxLoad === undefined ? [] : `a load of ${limit(maxLoad)}`,
].flat().join(" and ");

/** @param {Place} place @param {TreeReport} tree */
export function constraintsPanel(place, { constraints }) {
  const { maxChildren, maxHops, maxLinkCost, eachRoot = {}, noCrossings, byRoot, pins } = constraints;
  const { maxDelay, tolerance, filter: { minCapacity = 0, excludeTags = [] } = {} } = constraints;
  /** @type {([string, string] | false)[]} */
  const rows = [
    maxChildren !== undefined && ["Most children", figure(maxChildren)],
    maxHops !== undefined && ["Most hops", figure(maxHops)],
    maxLinkCost !== undefined && ["Dearest link", limit(maxLinkCost)],
    limitsOf(eachRoot) !== "" && ["Each root takes", limitsOf(eachRoot)],
    noCrossings === true && ["Crossings", "none"],
    maxDelay !== undefined && ["Most delay", limit(maxDelay)],
    tolerance > 0 && ["Tolerance", `${figure(100 * tolerance)}% from the best`],
    minCapacity > 0 && ["Only links of", `capacity ${limit(minCapacity)} or more`],
    excludeTags.length > 0 && ["No link tagged", excludeTags.join(", ")],
  ];
  return (rows.some(Boolean) || byRoot.count + pins.count > 0) && panel("constraints", "Constraints", "",
    facts("dl.facts", rows),
    listOf("ul.rows", byRoot, ({ root, limits }) =>
      [nodeLink(place, root), h("span", {}, `takes ${limitsOf(limits) || "any load"}`)]),
    pins.count > 0 && h("h3", {}, "Pinned links"),
    targetList(place, pins));
}
