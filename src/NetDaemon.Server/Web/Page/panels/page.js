import { counted, figure } from "../shared/words.js";
import { addressOf } from "../ui/address.js";
import { byId, h, render } from "../ui/dom.js";
import { agentsPanel, eventsPanel } from "./activity.js";
import { details } from "./details.js";
import { overMap } from "./over-map.js";
import { statusBar } from "./status.js";
import { clustersPanel, treePanel, waitingPanel, weakPanel } from "./tree.js";

/** @import { App } from "../ui/app.js" */

// What the daemon wrote into the document stays until there is something newer to say.
const served = { search: location.search, hasNetworks: true, hasDetails: true };

/** The list may be long, so it is drawn only when it or the place changes. @param {App} app */
export function renderNetworks({ directory: { networks }, shown }) {
  if ((served.hasNetworks &&= !networks)) return;

  render(byId("networks"), (networks ?? []).map(({ network: { name: network }, nodes, trees }) => {
    const isShown = network === shown.network;
    return h("li", {},
      h("a", { href: addressOf({ network }), "aria-current": isShown && "page" },
        h("span", {}, network), " ", h("small", {}, counted(nodes, "node"))),
      h("ul", {}, Object.keys(trees).sort().map((tree) => h("li", {}, h("a", {
        href: addressOf(isShown ? { ...shown, tree } : { network, tree }),
        "aria-current": isShown && tree === shown.tree && "true",
      }, h("span", {}, tree), " ", trees[tree].unattached > 0
        && h("small.waits", {}, `${figure(trees[tree].unattached)} waiting`))))));
  }));
}

/** @param {App} app */
export function renderPanels(app) {
  const report = app.report?.revision === undefined ? undefined : app.report;
  const [place, tree] = [app.shown, report?.tree];
  document.title = [report?.node?.name, app.status?.network.name, "NetDaemon"].filter(Boolean).join(" · ");
  document.body.classList.toggle("stale", report?.connection.state === "stale");
  document.body.classList.toggle("vacant", !app.status && (app.directory.caller !== undefined || !served.hasNetworks));
  render(byId("status"), statusBar(app));
  render(byId("over-map"), overMap(app, report));
  render(byId("events"), report ? eventsPanel(report.entries) : []);
  served.hasDetails &&= !report && location.search === served.search;
  if (!served.hasDetails) render(byId("details"), report ? details(app, report) : []);
  render(byId("panels"), !report ? [] : [
    tree ? treePanel(app, tree) : noTree(place),
    tree && report.place.weak !== "" && weakPanel(place, report.weak),
    tree && waitingPanel(place, tree),
    report.connection.state === "live" && agentsPanel(place, report.agents),
    tree && clustersPanel(place, tree),
  ]);
}

/** @param {Place} place */
const noTree = ({ network }) => h("section", {},
  h("h2.name", {}, "No tree yet"),
  h("p.note", {}, "Create one, and it is drawn over the links."),
  h("pre", {}, `netd tree create NAME -n ${network} --root ID --capacity 10`));
