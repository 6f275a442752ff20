import { h } from "../ui/dom.js";

/** @import { App } from "../ui/app.js" */

/** @type {Api.Right[]} */
const rights = ["none", "read", "write", "admin"];
const rightNames = { none: "no access", read: "read only", write: "may write", admin: "admin" };

/** The right to the whole of a network, which need not exist. @param {Api.Caller} caller @param {string} network */
export function rightTo({ node, everywhere, networks }, network) {
  const own = networks.find(({ name }) => name === network)?.right ?? "none";
  return node === null ? rights[Math.max(rights.indexOf(everywhere), rights.indexOf(own))] : "none";
}

/** Whose the token is, and its right to the network on show. @param {App} app */
export function tokenTag({ directory: { caller, daemon, isChecking }, place }) {
  return caller?.known && daemon.token !== "" && !isChecking && h("span.tag", { id: "right" },
    `${caller.name ?? "Token"}: ${rightNames[rightTo(caller, place.network)]}`);
}

/** Why the network cannot be changed now; empty if it can. @param {App} app */
function hindranceOf({ directory: { caller }, place, report }) {
  if (caller && rights.indexOf(rightTo(caller, place.network)) < rights.indexOf("write")) {
    return "this token may only read the network. Sign in with one that may write.";
  }

  return report?.connection.state === "live" ? "" : "the daemon cannot be reached.";
}

/**
 * A button that needs the right to write. It ignores the second half of a double click, which may not even have been
 * aimed at it. While it is busy it keeps the focus, which a disabled one would lose.
 * @param {App} app @param {string} tag @param {string} name @param {() => unknown} act
 */
export const writeButton = (app, tag, name, act, isBusy = app.actions.outcomes.isPending) => h(tag, {
  disabled: hindranceOf(app) !== "", "aria-disabled": isBusy && "true",
  onclick: (/** @type {MouseEvent} */ event) => event.detail > 1 || isBusy || act(),
}, name);

/** Says why such a button is disabled. @param {App} app @param {string} deed */
export const hindranceNote = (app, deed) =>
  hindranceOf(app) !== "" && h("p.why", {}, `You cannot ${deed}: ${hindranceOf(app)}`);
