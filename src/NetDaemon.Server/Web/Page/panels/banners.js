import { nowhere, placeOfRevision } from "../shared/place.js";
import { moment } from "../shared/words.js";
import { h } from "../ui/dom.js";
import { iconButton, linkTo } from "./parts.js";

/** @import { App } from "../ui/app.js" */

/** @param {App} app @param {import("../ui/outcomes.js").Outcome} outcome */
function outcomeBanner({ place, actions }, outcome) {
  const { subject, network, state, text } = outcome;
  const from = network === place.network ? place : { ...nowhere, network };
  const sentence = {
    pending: ["Applying…"],
    applied: ["Applied as ", linkTo(from, placeOfRevision(text), `revision ${text}`), "."],
    refused: [`Nothing was applied. ${text}`],
    unknown: [`It may or may not be applied. ${text} Look at the latest events before you try again.`],
  }[state];
  return h(`div.card.banner.outcome.${state}`, {},
    h("p", {}, h("strong", {}, subject, network !== place.network && ` in ${network}`), " ", h("span", {}, sentence)),
    state !== "pending" && iconButton("close", "Dismiss", () => actions.outcomes.dismiss(outcome)));
}

/** What must stay in sight, over the top of the map. @param {App} app @param {PageReport | undefined} report */
export function banners(app, report) {
  const { state, cause, since = 0 } = report?.connection ?? {};
  return h("div.banners", { role: "status" },
    state === "stale" && h("p.card.banner.stale", {}, `${cause} This is how it stood at ${moment(since)}.`),
    app.isPairing && h("p.card.banner", {}, "Choose the other node, on the map or by search."),
    app.announcement && h("p.card.banner", {}, app.announcement),
    app.actions.outcomes.all.map((outcome) => outcomeBanner(app, outcome)));
}
