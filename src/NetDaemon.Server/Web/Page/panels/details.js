import { glyphs } from "../shared/glyphs.js";
import { linkSelectorOf, placeOfLink } from "../shared/place.js";
import { counted, figure, limit, reasons } from "../shared/words.js";
import { h } from "../ui/dom.js";
import { holdersPanel } from "./bandwidth.js";
import { causesPanel } from "./causes.js";
import { answered, clusterRow, facts, glyph, iconButton, linkTo, listOf, nodeLink, wayList } from "./parts.js";
import { whatIfButton, whatIfPanel } from "./what-if.js";

/** @import { App } from "../ui/app.js" */
/** @import { Content } from "../ui/dom.js" */
/** @typedef {[string, Content]} Fact */

/** What is known of the chosen node or link. @param {App} app @param {PageReport} report @returns {Content[]} */
export function details(app, report) {
  const { place, node, chosenLinks } = report;
  if (node) return nodeDetails(app, report, node);
  if (chosenLinks.count > 0) return linkDetails(app, report);
  if (place.node) return [heading(app, "Node", place.node), h("p.note", {}, "The network has no node with this id.")];
  return linkSelectorOf(place)
    ? [heading(app, "Link", place.link || place.tag || `${place.a} – ${place.b}`), h("p.note", {}, "There is none.")]
    : [];
}

/** @param {App} app @param {string} kind @param {string} name */
const heading = (app, kind, name) => h("div.heading", {},
  h("h2.name", {}, name), h("span.tag", {}, kind), iconButton("close", "Close", () => app.choose(undefined, false)));

/** @param {App} app @param {PageReport} report @param {NodeReport} node */
function nodeDetails(app, report, node) {
  const { place, tree } = report;
  const { position, cluster } = node;
  const far = (/** @type {LinkReport} */ link) => (link.a.id === node.id ? link.b : link.a);
  return [
    heading(app, node.down ? "Node, down" : "Node", node.name),
    h("div.buttons", {},
      whatIfButton(app, node.down),
      report.links > 0 && h("button", {
        "aria-pressed": String(app.isPairing), title: "Or Shift-click another node", onclick: () => app.startPairing(),
      }, "Path to…")),
    whatIfPanel(app, report, node.down),
    causesPanel(app, report),
    place.to !== "" && pathPanel(report),
    listOf("ul.standings", node.standings, (standing) => standingOf(place, standing, cluster?.colour)),
    cluster && h("h3", {}, "Cluster"),
    cluster && tree && clusterRow(place, cluster, tree.capacity, tree.capacity),
    facts("dl.facts", [
      node.id !== node.name && ["Id", node.id],
      ["Demand", String(node.demand)],
      ["Position", position ? [position.x, position.y].map((part) => +part.toPrecision(8)).join(", ") : "none"],
      ...Object.entries(node.labels),
    ]),
    node.links.count > 0 && h("h3", {}, "Links"),
    listOf("ul.chips", node.links, (link) =>
      linkTo(place, placeOfLink(link), link.down && glyph("down"), far(link).name)),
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
const pathPanel = ({ place, path, links }) => h("div.inset", { id: "path" },
  h("h3", {}, "Widest path"),
  links === 0 ? h("p.note", {}, "Paths need declared links, and this network has none.")
  : answered(path, ({ connected, capacity, way }) => (connected
    ? [h("p", {}, "Capacity ", h("strong", {}, limit(capacity)), ` over ${counted(way.count - 1, "hop")}`),
      wayList(place, way)]
    : [h("p.error", {}, `No path of working links leads to ${place.to}.`)])));

/** @param {App} app @param {PageReport} report */
function linkDetails(app, report) {
  const { place, chosenLinks: links } = report;
  const [link] = links.first;
  const isDown = links.first.every(({ down }) => down);
  const nameOf = (/** @type {LinkReport} */ { a, b, directed }) => `${a.name} ${directed ? "→" : "–"} ${b.name}`;
  const kind = place.tag ? "Tag" : isDown ? "Link, failed" : "Link";
  return [
    heading(app, kind, place.tag || nameOf(link)),
    h("div.buttons", {}, whatIfButton(app, isDown)),
    whatIfPanel(app, report, isDown),
    causesPanel(app, report),
    links.count > 1
      ? listOf("ul.chips", links, (one) => linkTo(place, placeOfLink(one), nameOf(one)))
      : facts("dl.facts", [
        ["Id", link.id || "none: it is implicit"],
        ["From", nodeLink(place, link.a)],
        ["To", nodeLink(place, link.b)],
        link.cost !== undefined && ["Cost", figure(link.cost)],
        link.capacity !== undefined && ["Capacity", limit(link.capacity)],
        link.delay !== undefined && ["Delay", figure(link.delay)],
        link.tags.length > 0 && ["Tags", link.tags.join(", ").slice(0, 1000)],
        ...Object.entries(link.weights).slice(0, 20)
          .map(([name, value]) => /** @type {Fact} */ ([name, figure(value)])),
      ]),
    report.connection.state === "live" && report.linkUse && holdersPanel(place, report.linkUse),
  ];
}
