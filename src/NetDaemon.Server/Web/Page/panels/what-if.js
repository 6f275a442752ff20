import { counted, figure } from "../shared/words.js";
import { h } from "../ui/dom.js";
import { answered, listOf, nodeLink, nodeList, writing } from "./parts.js";

/** @import { App } from "../ui/app.js" */

/** @param {App} app @param {boolean} isDown Whether what is chosen is. */
export const whatIfButton = (app, isDown) => h("button", {
  "aria-pressed": String(app.place.whatif !== ""), onclick: () => app.toggle("whatif"),
}, isDown ? "What if it returns?" : "What if it fails?");

/** @param {App} app @param {PageReport} report @param {boolean} isDown */
export const whatIfPanel = (app, { place, whatIf }, isDown) => place.whatif !== "" && h("div.inset", { id: "what-if" },
  h("div.heading", {}, h("h3", {}, isDown ? "If it returns" : "If it fails"), h("span.tag", {}, "preview")),
  answered(whatIf, ({ events, basis, effects, omitted }) => [
    events.length > 1 && h("p.note", {}, `The repair lifts all ${events.length} causes.`),
    effects.count === 0 && h("p", {}, "No tree would change."),
    listOf("ul.effects", effects, (effect) => effectOf(place, effect, omitted)),
    h("div.buttons", {},
      h(isDown ? "button.primary" : "button.danger", {
        onclick: () => app.actions.apply(events, basis),
        ...writing(app), ...(app.actions.isApplying && { disabled: true }),
      }, isDown ? "Apply the repair" : "Apply the failure"),
      h("button", { onclick: () => app.toggle("whatif") }, "Cancel")),
  ]));

/** @param {Place} place @param {Effect} effect @param {boolean} omitted */
function effectOf(place, { tree, costChange, moved, cutOff, served }, omitted) {
  const cost = costChange ? `cost ${costChange > 0 ? "+" : "−"}${figure(Math.abs(costChange))}` : "same cost";
  const heading = h("div.heading", {}, h("strong", {}, tree), h("span.note", {}, cost));
  if (omitted) return [heading, h("p.note", {}, "Too many nodes would change to list them.")];

  return [
    heading,
    cutOff.count > 0 && h("p.error", {}, `${counted(cutOff.count, "node")} would be cut off:`),
    nodeList(place, cutOff),
    served.count > 0 && h("p", {}, `${counted(served.count, "node")} would be served again:`),
    nodeList(place, served),
    h("p", {}, cutOff.count === 0 && "Nobody would be cut off. ",
      moved.count > 0 ? `${counted(moved.count, "node")} would move:` : "No node would move."),
    listOf("ul.chips", moved, ({ node, parent }) => [nodeLink(place, node), ` → ${parent.name}`]),
  ];
}
