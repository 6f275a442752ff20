import { stateOf } from "../model/topology.js";
import { roles } from "../shared/glyphs.js";

/** @import { Node, Topology } from "../model/topology.js" */
/** @import { Survey } from "../model/survey.js" */
/** @import { Sheet } from "./sheet.js" */

// With more nodes of one role in view, or less room for each, they become dots.
const mostGlyphs = 5000;
const smallestGlyph = 1.6;

/** The radius of what must stand out at any zoom. @param {Sheet} sheet */
export const strikingRadius = (sheet) => Math.max(sheet.radius, 3.5);

/** Of the ring around a chosen node. @param {Sheet} sheet */
export const ringRadius = (sheet) => strikingRadius(sheet) * 1.5 + 3.5;

/** @param {Sheet} sheet @param {Topology} topology @param {boolean} underTree */
export function paintLinks(sheet, topology, underTree) {
  const pen = { colour: sheet.palette[underTree ? "link" : "muted"], width: 1, alpha: Math.min(1, sheet.room / 12) };
  sheet.lines(pen, (line) => topology.links.forEach((link) => link.down || line(link.a, link.b)));
}

/** @param {Sheet} sheet @param {import("../model/topology.js").Link[]} failed */
export function paintFailedLinks(sheet, failed) {
  const dash = failed.length < mostGlyphs ? [5, 4] : [];
  for (const [role, colour] of /** @type {const} */ ([["down", "danger"], ["drained", "warning"]])) {
    const links = failed.filter((link) => stateOf(link) === role);
    sheet.lines({ colour: sheet.palette[colour], width: 1.5, dash }, (line) => links.forEach(({ a, b }) => line(a, b)));
    if (sheet.radius < smallestGlyph) continue;
    const middles = links.map(({ a, b }) => sheet.middle(a, b)).filter((middle) => sheet.shows(middle));
    middles.slice(0, mostGlyphs).forEach((middle) => sheet.glyph(role, middle, sheet.radius * 0.6));
  }
}

/**
 * The other tree of a pair, wide enough to show beneath this one where they share a link.
 * @param {Sheet} sheet @param {Topology} topology @param {import("../model/tree.js").Tree} partner
 */
export function paintPartner(sheet, topology, { placements }) {
  sheet.lines({ colour: sheet.palette.partner, width: Math.max(2, sheet.radius * 1.1), alpha: 0.45 }, (line) => {
    for (const { node, parent } of placements.values()) {
      const [a, b] = [topology.nodes.get(node), topology.nodes.get(parent)];
      if (a && b) line(a, b);
    }
  });
}

/** A dotted ring around each node that has no position. @param {Sheet} sheet @param {Node[]} guessed */
export function paintGuesses(sheet, guessed) {
  const pen = { colour: sheet.palette.ink, width: 1, dash: [1.5, 2] };
  const inView = guessed.filter((node) => sheet.shows(node));
  if (inView.length <= mostGlyphs) inView.forEach((node) => sheet.ring(pen, node, Math.max(1, sheet.radius) + 2.5));
}

/** A band under each pinned link. @param {Sheet} sheet @param {Topology} topology @param {Api.Constraints} rules */
export function paintPins(sheet, topology, { pinned = [] }) {
  sheet.lines({ colour: sheet.palette.ink, width: Math.max(3, sheet.radius * 1.2), alpha: 0.25 }, (line) => {
    for (const pin of pinned) {
      const [a, b] = [topology.nodes.get(pin.a), topology.nodes.get(pin.b)];
      if (a && b) line(a, b);
    }
  });
}

/** @param {Sheet} sheet @param {Topology} topology */
export function paintTree(sheet, topology) {
  const byColour = sheet.palette.clusters.map(() => /** @type {Node[]} */ ([]));
  for (const node of topology.nodes.values()) if (node.parent) byColour[node.cluster?.colour ?? 0].push(node);

  // Lines of one device pixel are painted many times faster than wider ones.
  const width = sheet.radius < smallestGlyph ? 1 / sheet.viewport.ratio : Math.max(1.2, sheet.radius * 0.42);

  // The links at a root are long and many, and would hide the clusters.
  const gates = byColour.map((nodes) => nodes.filter((node) => node.cluster?.gate === node));
  const gateAlpha = Math.max(0.08, Math.min(1, 3.5 / Math.sqrt(gates.flat().length)));
  for (const [index, colour] of sheet.palette.clusters.entries()) {
    const pen = { colour, width: gateAlpha < 0.3 ? 1 / sheet.viewport.ratio : width * gateAlpha, alpha: gateAlpha };
    sheet.lines(pen, (line) => gates[index].forEach((gate) => line(gate, gate.parent ?? gate)));
  }

  for (const [index, colour] of sheet.palette.clusters.entries()) {
    sheet.lines({ colour, width }, (line) => {
      for (const node of byColour[index]) if (node.parent && node.cluster?.gate !== node) line(node, node.parent);
    });
  }
}

/** Gives the nodes in view, the most striking first. @param {Sheet} sheet @param {Survey} survey */
export function paintNodes(sheet, survey) {
  const { context, palette } = sheet;
  const colourOf = (/** @type {Node} */ node) => palette.clusters[node.cluster?.colour ?? 0];
  return roles.map((role) => {
    const nodes = survey.byRole.get(role)?.filter((node) => sheet.shows(node)) ?? [];
    const isPlain = role === "member" || role === "relay" || role === "outside";
    const radius = isPlain ? sheet.radius : strikingRadius(sheet) * (nodes.length > 50 && sheet.room < 8 ? 0.6 : 1);
    if (nodes.length <= mostGlyphs && radius >= smallestGlyph) {
      nodes.forEach((node) => sheet.glyph(role, node, radius, colourOf(node)));
      return nodes;
    }

    const side = Math.max(1, Math.min(3, sheet.radius * 1.4));
    const { muted, warning, danger } = palette;
    const colour = { outside: muted, waiting: warning, drained: warning, down: danger }[String(role)];
    context.globalAlpha = sheet.opacity;
    let current = "";
    for (const node of nodes) {
      // At the smallest size, the line to its parent shows a node well enough.
      if (side <= 1 && node.parent) continue;
      if (current !== (colour ?? colourOf(node))) context.fillStyle = current = colour ?? colourOf(node);
      context.fillRect(sheet.x(node) - side / 2, sheet.y(node) - side / 2, side, side);
    }

    context.globalAlpha = 1;
    return nodes;
  }).reverse().flat();
}
