import { byId, h } from "../ui/dom.js";
import { linkTo } from "./parts.js";
import { rightTo } from "./rights.js";

/** @import { App } from "../ui/app.js" */

/** @param {string} title @param {string} text @param {string} [command] */
const notice = (title, text, command) =>
  h("div.card.notice", {}, h("h2.name", {}, title), h("p", {}, text), command && h("pre", {}, command));

/** What stands in place of the map, where there is none to show. @param {App} app */
export function noticeOf(app) {
  const { directory: { caller, networks, trouble }, place: { network }, status, report, fault } = app;
  if (fault) return notice("The page has met a fault", `${fault} Reload it to go on.`);
  if (caller?.known === false) return tokenForm(app);
  if (!networks) return trouble ? notice("No answer from the daemon", `${trouble} The page keeps trying.`) : undefined;
  if (!status) return caller && absenceOf(app, caller);
  if (report?.revision === undefined) {
    return report?.connection.cause
      ? notice(`Cannot follow ${network}`, `${report.connection.cause} The page keeps trying.`)
      : h("p.loading", {}, `Loading ${network}…`);
  }

  const command = `netd node join ID -n ${network}${status.network.mesh ? " --at X,Y" : ""}`;
  return report.nodes === 0 && notice("No nodes yet", "Each appears here as it joins.", command);
}

/** Why there is no network to show. @param {App} app @param {Api.Caller} caller */
function absenceOf({ directory, place: { network } }, caller) {
  const own = `It is only for ${caller.networks.map(({ name }) => name).join(", ")}`;
  if (caller.node !== null) {
    const text = `It is for the router of node ${caller.node}, and the page needs the right to read a whole network.`;
    return notice("This token may read no network", text);
  }

  if (!network) {
    const command = "netd load FILE --network NAME";
    return caller.everywhere === "none"
      ? notice("This token may read none of the networks", `${own}, which the daemon does not have.`)
      : notice("No networks yet", "Load a topology file, and it appears here at once.", command);
  }

  if (rightTo(caller, network) === "none") return notice(`This token may not read ${network}`, `${own}.`);
  return directory.hasSeen(network)
    ? notice(`Network ${network} was deleted`, "If one of that name is created again, it appears here.")
    : notice("No such network", `The daemon has no network named ${network}. It may have been deleted.`);
}

/** What stands in place of the tree's panel. @param {App} app @param {Place} place */
export function noTree({ directory, status }, place) {
  const { network, tree } = place;
  const others = Object.keys(status?.trees ?? {}).filter((other) => other !== tree).sort();
  const [title, text] = !tree ? ["No tree yet", "Create one, and it is drawn over the links."]
    : directory.hasSeen(network, tree) ? [`Tree ${tree} was deleted`, "The map shows the links alone."]
    : ["No such tree", `The network has no tree named ${tree}. It may have been deleted.`];
  return h("section", { id: "no-tree", tabindex: -1 }, h("h2.name", {}, title), h("p.note", {}, text), others.length > 0
    ? h("ul.chips", {}, others.map((other) => h("li", {}, linkTo(place, { tree: other }, other))))
    : h("pre", {}, `netd tree create ${tree || "NAME"} -n ${network} --root ID --capacity 10 --heal`));
}

/** @param {App} app */
function tokenForm({ directory }) {
  /** @param {SubmitEvent} event */
  function onsubmit(event) {
    event.preventDefault();
    const input = /** @type {HTMLInputElement} */ (byId("token"));
    directory.useToken(input.value.trim());

    // Should the token be wrong, the next one replaces it.
    input.focus();
    input.select();
  }

  return h("form.card.notice", { id: "sign-in", onsubmit },
    h("h2.name", {}, "This daemon needs a token"),
    h("p", {}, "It is sent only to the daemon, and forgotten when you close this tab."),
    h("div.buttons", {},
      h("input", {
        id: "token", type: "password", autocomplete: "off", required: true, autofocus: true, pattern: " *[!-~]+ *",
        placeholder: "Token", "aria-label": "Token",
      }),
      h("button.primary", {}, "Sign in")),
    directory.isChecking ? h("p.note", {}, directory.trouble || "Checking…")
    : directory.daemon.token !== "" && h("p.error", { role: "alert" }, "The daemon does not know that token."));
}
