import { h } from "../ui/dom.js";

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
  if (!network) {
    const text = "Load a topology file, and it appears here at once.";
    return notice("No networks yet", text, "netd load FILE --network NAME");
  }

  if (!status) return notice("No such network", `There is no network named ${network} that you may read.`);
  if (report?.revision === undefined) {
    return report?.connection.cause
      ? notice(`Cannot follow ${network}`, `${report.connection.cause} The page keeps trying.`)
      : h("p.loading", {}, `Loading ${network}…`);
  }

  const command = `netd node join ID -n ${network}${status.network.mesh ? " --at X,Y" : ""}`;
  return report.nodes === 0 && notice("No nodes yet", "Each appears here as it joins.", command);
}

/** @param {App} app */
function tokenForm({ directory }) {
  /** @param {SubmitEvent} event */
  function onsubmit(event) {
    event.preventDefault();
    directory.useToken(String(new FormData(/** @type {HTMLFormElement} */ (event.target)).get("token")).trim());
  }

  return h("form.card.notice", { onsubmit },
    h("h2.name", {}, "This daemon needs a token"),
    h("p", {}, "It is sent only to the daemon, and forgotten when you close this tab."),
    h("div.buttons", {},
      h("input", {
        name: "token", type: "password", autocomplete: "off", required: true, autofocus: true, pattern: " *[!-~]+ *",
        placeholder: "Token", "aria-label": "Token",
      }),
      h("button.primary", {}, "Sign in")),
    directory.daemon.token !== "" && h("p.error", { role: "alert" }, "The daemon does not know that token."));
}
