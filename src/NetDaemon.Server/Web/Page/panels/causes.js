import { causeName } from "../shared/words.js";
import { h } from "../ui/dom.js";
import { listOf } from "./lists.js";
import { linkTo, panel } from "./parts.js";

/** @param {string} cause */
const meaningOf = (cause) =>
  (cause === "drain" ? "kept free for maintenance" : cause.startsWith("agent:") && "reported by that node's router");

/** What holds the chosen node or links down. @param {import("../ui/app.js").App} app @param {Chosen} chosen */
export const causesPanel = (app, { causes }) => causes.count > 0 && h("div.inset", { id: "causes", tabindex: -1 },
  h("h3", {}, "Held down by"),
  listOf("ul.causes", causes, (cause) => [
    h("span", {}, cause || h("span.note", {}, "The cause without a name"),
      meaningOf(cause) && h("span.note", {}, `, ${meaningOf(cause)}`)),
    h("button", {
      key: `cause ${cause}`, "aria-label": `Lift ${causeName(cause)}`, onclick: () => app.preview("lift", cause),
    }, "Lift…"),
  ]),
  causes.count > 1 && h("p.note", {}, "It is down while any of them holds it."));

/** @param {Place} place @param {PageReport["down"]} down */
export const downPanel = (place, down) => down.count > 0 && panel("down", "Down or drained", "and why",
  listOf("ul.rows", down, ({ place: own, name, causes }) => [
    linkTo(place, own, name),
    h("span", {}, causes.length > 3 ? `${causes.length} causes` : causes.map((cause) => cause || "failed").join(", ")),
  ]));
