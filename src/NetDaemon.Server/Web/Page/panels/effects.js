import { counted, figure, measure } from "../shared/words.js";
import { h } from "../ui/dom.js";
import { listOf, nodeList } from "./lists.js";
import { nodeLink } from "./parts.js";

const wording = {
  would: {
    cutOff: "would be cut off", served: "would be served again", moved: "would move", newRelays: "would be added",
    dropped: "would no longer be needed",
  },
  did: {
    cutOff: "cut off or left waiting", served: "attached", moved: "moved", newRelays: "added",
    dropped: "no longer needed",
  },
};

/** @param {Shift} shift */
function shiftOf({ label, before, after }) {
  const [change, isSame] = [after - Number(before), before === undefined || Object.is(before, after)];
  return h("p.shift", {}, h("span", {}, label), " ", isSame
    ? h("span", {}, before === undefined ? "afterwards " : "stays ", measure(after))
    : h("strong", {}, `${measure(Number(before))} → ${measure(after)}`,
      Number.isFinite(change) && ` (${change > 0 ? "+" : "−"}${figure(Math.abs(change))})`));
}

/**
 * What would happen to each tree, or did.
 * @param {Place} place @param {Some<Effect>} effects
 * @param {keyof typeof wording} tense
 */
export const effectList = (place, effects, tense, omitted = false) => listOf("ul.effects", effects, (effect) => {
  const { tree, fate, shifts, moved, calmPartner } = effect;
  const heading = [h("h4", { key: tree }, tree, fate !== "changed" && ` was ${fate}`), ...shifts.map(shiftOf)];
  if (omitted) return [...heading, h("p.why", {}, "Too many nodes would change to list them.")];

  /** @param {keyof typeof wording.did} list @param {string} noun */
  const title = (list, noun, tag = "p") =>
    effect[list].count > 0 && h(tag, {}, `${counted(effect[list].count, noun)} ${wording[tense][list]}:`);
  return [
    ...heading,
    title("cutOff", "node", "p.error"), nodeList(place, effect.cutOff),
    tense === "would" && calmPartner
      && h("p", {}, `${calmPartner}, the other of its pair, would go on as it is.`),
    title("served", "node"), nodeList(place, effect.served),
    title("moved", "node") || (tense === "would" && h("p", {}, "No node would move.")),
    listOf("ul", moved, ({ node, from, to }) => [
      nodeLink(place, node),
      !to.id ? " as the root" : to.id === from.id ? ` → ${to.name}, over another link` : ` → ${to.name}`,
      from.id !== "" && from.id !== to.id && h("span.note", {}, ` (from ${from.name})`),
    ]),
    title("newRelays", "relay"), nodeList(place, effect.newRelays),
    title("dropped", "node"), nodeList(place, effect.dropped),
  ];
});
