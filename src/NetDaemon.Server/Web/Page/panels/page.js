import { isSamePlace, nothingChosen } from "../shared/place.js";
import { readAddress } from "../ui/address.js";
import { byId, render } from "../ui/dom.js";
import { agentsPanel } from "./agents.js";
import { fullestPanel } from "./bandwidth.js";
import { downPanel } from "./causes.js";
import { constraintsPanel } from "./constraints.js";
import { details } from "./details.js";
import { detoursPanel } from "./detours.js";
import { eventsPanel } from "./events.js";
import { noTree } from "./notices.js";
import { overMap } from "./over-map.js";
import { pairPanel } from "./pair.js";
import { statusBar } from "./status.js";
import { clustersPanel, treePanel, waitingPanel, weakPanel } from "./tree.js";

/** @import { App } from "../ui/app.js" */

// The details that the daemon wrote into the document stay until there is something newer to say.
const served = { place: readAddress(location.search).place, hasDetails: true };

/** @param {App} app */
export function renderPanels(app) {
  const report = app.report?.revision === undefined ? undefined : app.report;
  document.title = [report?.chosen?.name, app.status?.network.name, "NetDaemon"].filter(Boolean).join(" · ");
  document.body.classList.toggle("stale", report?.connection.state === "stale");
  document.body.classList.toggle("vacant", !app.status && app.directory.caller !== undefined);
  render(byId("status"), statusBar(app));
  render(byId("over-map"), overMap(app, report));
  render(byId("events"), report ? eventsPanel(report) : []);
  served.hasDetails &&= !report && isSamePlace(served.place, app.place, { ...nothingChosen, network: "" });
  if (!served.hasDetails) render(byId("details"), report ? details(app, report) : []);
  render(byId("panels"), report ? panelsOf(app, report) : []);
}

/** @param {App} app @param {PageReport} report */
function panelsOf(app, report) {
  const { place, tree } = report;
  const isLive = report.connection.state === "live";
  return [
    tree ? treePanel(app, report, tree) : noTree(app, place),
    isLive && tree && place.weak !== "" && weakPanel(place, report.weak, app.status?.network.mesh === true),
    tree && waitingPanel(place, tree),
    isLive && tree && pairPanel(place, tree, report.pair),
    downPanel(place, report.down),
    isLive && tree && detoursPanel(place, tree, report.detours),
    tree && constraintsPanel(place, tree),
    isLive && report.fullest && fullestPanel(place, report.fullest),
    tree && clustersPanel(place, tree),
    isLive && agentsPanel(place, report.agents),
  ];
}
