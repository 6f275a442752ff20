import { glyphs } from "../shared/glyphs.js";
import { counted, figure, limit, reasons } from "../shared/words.js";
import { h } from "../ui/dom.js";
import { holdersPanel } from "./bandwidth.js";
import { causesPanel } from "./causes.js";
import { detourWords } from "./detours.js";
import { revisionDetails } from "./events.js";
import { listOf, targetList, wayList } from "./lists.js";
import { answered, clusterRow, facts, glyph, iconButton, linkTo, nodeLink } from "./parts.js";
import { whatIfButtons, whatIfPanel } from "./what-if.js";

/** @import { App } from "../ui/app.js" */
/** @import { Content } from "../ui/dom.js" */

/** What is known of the chosen thing. @param {App} app @param {PageReport} report @returns {Content[]} */
export function details(app, report) {
  const { place, chosen } = report;
  if (!chosen) return place.revision ? [heading(app, `Revision ${place.revision}`), ...revisionDetails(report)] : [];

  const { name, exists, state, node, link } = chosen;
  const kind = place.node ? "Node" : place.tag ? "Tag" : "Link";
  if (!exists) {
    const text = place.node ? "The network has no node with this id." : "The network has no such link.";
    return [heading(app, name, kind), h("p.note", {}, text, " It may have been removed.")];
  }

  return [
    heading(app, name, state === "up" ? kind : `${kind}, ${state}`),
    h("div.buttons", {}, whatIfButtons(app, chosen), node && report.links > 0 && h("button", {
      key: "path", "aria-pressed": String(app.isPairing), title: "Or Shift-click another node",
      onclick: () => app.startPairing(),
    }, "Path to…")),
    whatIfPanel(app, report, chosen),
    causesPanel(app, chosen),
    ...(node ? nodeDetails(report, node) : link ? linkDetails(report, link) : [targetList(place, chosen.links)]),
  ];
}

/** @param {App} app @param {string} name @param {string} [kind] */
const heading = (app, name, kind) => h("div.heading", {},
  h("h2.name", {}, name), kind && h("span.tag", {}, kind),
  iconButton("close", "Close", () => app.choose(undefined, false)));

/** @param {Some<[string, string | number]>} pairs */
const pairList = (pairs) => listOf("ul.pairs", pairs, ([name, value]) =>
  [h("span.note", {}, name), h("span", {}, typeof value === "number" ? figure(value) : value)]);

/** @param {PageReport} report @param {NodeReport} node */
function nodeDetails(report, node) {
  const { place, tree, arrangement } = report;
  const { position, cluster, detour } = node;
  const noPosition = arrangement === "automatic" ? "none" : "none, so its place on the map is a guess";
  return [
    place.to !== "" && pathPanel(report),
    listOf("ul.standings", node.standings, (standing) => standingOf(place, standing, cluster?.colour)),
    detour && h("p", {}, `On a detour in ${place.tree}: it`, detourWords(detour)),
    cluster && h("h3", {}, "Cluster"),
    cluster && tree && clusterRow(place, cluster, tree.capacity, tree.capacity),
    facts("dl.facts", [
      node.id !== node.name && ["Id", node.id],
      ["Demand", String(node.demand)],
      ["Position", position ? [position.x, position.y].map((part) => +part.toPrecision(8)).join(", ") : noPosition],
    ]),
    pairList(node.labels),
    node.links.count > 0 && h("h3", {}, "Neighbours"),
    listOf("ul.rows.neighbours", node.links, ({ neighbour, link, state }) => [
      nodeLink(place, neighbour),
      h("span", {}, linkTo(place, link.place, state === "up" ? link.name : [glyph(state), `${link.name}, ${state}`])),
    ]),
  ];
}

/** @param {Place} place @param {Standing} standing @param {number | undefined} colour */
function standingOf(place, { tree, role, reason, blockedBy, way, root }, colour) {
  const waits = role === "waiting" || reason !== "";
  const hops = way.count > 1 && root && [` · ${counted(way.count - 1, "hop")} to `, nodeLink(place, root)];
  return [
    h("p", {}, glyph(role, tree === place.tree ? colour : 0),
      role === "outside" ? "Not in " : `${waits ? "Waiting" : glyphs[role].name} in `,
      linkTo(place, { tree }, tree), hops || []),
    waits && h("p.why", {}, reasons[reason] ?? "It is up again, but no place for it was found."),
    waits && blockedBy !== "" && h("p.why", {}, `In its way: ${blockedBy}.`),
    way.count > 1 && wayList(place, way),
  ];
}

/** @param {PageReport} report */
const pathPanel = ({ place, path, links }) => h("div.inset", { id: "path", tabindex: -1 },
  h("h3", {}, "Widest path"),
  links === 0 ? h("p.note", {}, "Paths need declared links, and this network has none.")
  : answered(path, ({ connected, capacity, way, to }) => (connected
    ? [h("p", {}, "Capacity ", h("strong", {}, limit(capacity)), ` over ${counted(way.count - 1, "hop")}`),
      wayList(place, way)]
    : [h("p.error", {}, `No path of working links leads to ${to.name}.`)])));

/** @param {PageReport} report @param {LinkReport} link */
const linkDetails = ({ place, connection, linkUse }, link) => [
  facts("dl.facts", [
    ["Id", link.id || "none: it is implicit"],
    ["From", nodeLink(place, link.a)],
    ["To", nodeLink(place, link.b)],
    link.cost !== undefined && ["Cost", figure(link.cost)],
    link.capacity !== undefined && ["Capacity", limit(link.capacity)],
    link.delay !== undefined && ["Delay", figure(link.delay)],
    link.tags.count > 0 && ["Tags", targetList(place, link.tags)],
    ["Used by", listOf("ul.chips", link.trees, (tree) => linkTo(place, { tree }, tree)) || "no tree"],
  ]),
  pairList(link.weights),
  connection.state === "live" && linkUse && holdersPanel(place, linkUse),
];
