import { h } from "../ui/dom.js";
import { iconButton } from "./parts.js";
import { tokenTag } from "./rights.js";

/** @import { App } from "../ui/app.js" */

/** @param {App} app @returns {[tone: string, text: string]} */
function connectionOf({ directory, report, status }) {
  if (directory.caller?.known === false) return ["idle", "Signed out"];
  if (report?.connection.state === "live") return ["live", "Live"];
  if (report?.connection.state === "stale") return ["stale", "Stale, reconnecting"];
  if (directory.trouble) return ["stale", "Reconnecting"];
  return directory.networks && !status ? ["live", "Connected"] : ["idle", "Connecting"];
}

/** @param {App} app */
async function copyLink(app) {
  history.replaceState(null, "", app.address);
  try {
    await navigator.clipboard.writeText(app.address);
    app.announce("A link to this view is copied.");
  } catch {
    // Only a page on loopback or HTTPS may use the clipboard.
    app.announce("The address bar holds a link to this view.");
  }
}

/** The right end of the header. @param {App} app */
export function statusBar(app) {
  const { directory, theme, report } = app;
  const [tone, text] = connectionOf(app);
  return [
    report?.revision && h("span.note.revision", {}, `revision ${report.revision}`),
    h(`span.state.${tone}`, { role: "status" }, text),
    iconButton("link", "Copy a link to this view", () => copyLink(app)),
    iconButton(theme.isDark ? "sun" : "moon", theme.isDark ? "Light theme" : "Dark theme", () => theme.toggle()),
    directory.daemon.token !== "" && directory.caller?.known
      && h("div.token", {}, tokenTag(app), h("button", { onclick: () => directory.useToken("") }, "Sign out")),
  ];
}
