import { h } from "../ui/dom.js";
import { listOf, writing } from "./parts.js";

/** What holds the chosen node or links down. @param {import("../ui/app.js").App} app @param {PageReport} report */
export const causesPanel = (app, { holds }) => holds.count > 0 && h("div.inset", { id: "causes" },
  h("h3", {}, "Held down by"),
  listOf("ul.causes", holds, ({ cause, restore }) => [
    cause ? h("span", {}, cause) : h("span.note", {}, "The cause without a name"),
    h("button", {
      "aria-label": `Lift ${cause || "the cause without a name"}`, onclick: () => app.actions.apply([restore]),
      ...writing(app), ...(app.actions.isApplying && { disabled: true }),
    }, "Lift"),
  ]));
