import { byId, h, render } from "../ui/dom.js";
import { agentsPanel, eventsPanel } from "./activity.js";
import { fullestPanel } from "./bandwidth.js";
import { constraintsPanel } from "./constraints.js";
import { details } from "./details.js";
import { overMap } from "./over-map.js";
import { statusBar } from "./status.js";
import { clustersPanel, treePanel, waitingPanel, weakPanel } from "./tree.js";

/** @import { App } from "../ui/app.js" */

// The details that the daemon wrote into the document stay until there is something newer to say.
const served = { search: location.search, hasDetails: true };

/** @param {App} app */
export function renderPanels(app) {
  const report = app.report?.revision === undefined ? undefined : app.report;
  const [place, tree] = [app.shown, report?.tree];
  document.title = [report?.node?.name, app.status?.network.name, "NetDaemon"].filter(Boolean).join(" · ");
  document.body.classList.toggle("stale", report?.connection.state === "stale");
  document.body.classList.toggle("vacant", !app.status && app.directory.caller !== undefined);
  render(byId("status"), statusBar(app));
  render(byId("over-map"), overMap(app, report));
  render(byId("events"), report ? eventsPanel(report.entries) : []);
  served.hasDetails &&= !report && location.search === served.search;
  if (!served.hasDetails) render(byId("details"), report ? details(app, report) : []);
  render(byId("panels"), !report ? [] : [
    tree ? treePanel(app, tree) : noTree(place),
    tree && report.place.weak !== "" && weakPanel(place, report.weak),
    tree && waitingPanel(place, tree),
    tree && constraintsPanel(place, tree),
    report.connection.state === "live" && report.fullest && fullestPanel(place, report.fullest),
    report.connection.state === "live" && agentsPanel(place, report.agents),
    tree && clustersPanel(place, tree),
  ]);
}

/** @param {Place} place */
const noTree = ({ network }) => h("section", {},
  h("h2.name", {}, "No tree yet"),
  h("p.note", {}, "Create one, and it is drawn over the links."),
  h("pre", {}, `netd tree create NAME -n ${network} --root ID --capacity 10 --heal`));
