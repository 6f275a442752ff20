import { isAttached, isWaiting } from "../model/tree.js";
import { ringRadius, strikingRadius } from "./network.js";

/** @import { Link, Node, Topology } from "../model/topology.js" */
/** @import { Sheet } from "./sheet.js" */

/**
 * What is drawn on top of the network.
 * @typedef {object} Marks
 * @property {Node[]} nodes The chosen ones.
 * @property {Link[]} links
 * @property {Node[][]} ways To the root in each tree of a pair, or between the two chosen nodes.
 * @property {Api.Placement[] | undefined} changes What a preview would do to the tree, or a revision did.
 * @property {boolean} fails Whether the preview is of a failure.
 * @property {Link[]} full Those with little bandwidth left.
 * @property {{ nodes: Node[], links: Link[] }} weak
 * @property {Node[][]} homes Each node that is on a detour, with the parent that it would go back to.
 */

const mostGlyphs = 2000;

/** What lies under the tree. @param {Sheet} sheet @param {Marks} marks */
export function paintGlow(sheet, { ways, links, full, weak, homes, changes }) {
  const width = strikingRadius(sheet) + 5;
  const along = (/** @type {{ a: Node, b: Node }[]} */ some, /** @type {string} */ colour, alpha = 0.45) =>
    sheet.lines({ colour, width, alpha }, (line) => some.forEach(({ a, b }) => line(a, b)));
  along(full, sheet.palette.danger, changes ? 0.1 : 0.28);
  along(changes ? [] : homes.flatMap(([a, b]) => (b ? { a, b } : [])), sheet.palette.good, 0.25);
  along(weak.links, sheet.palette.warning);
  along(links, sheet.palette.glow);
  sheet.path({ colour: sheet.palette.glow, width, alpha: 0.45 }, ways[0] ?? []);
}

/** @param {Sheet} sheet @param {Marks} marks @param {Topology} topology */
export function paintMarks(sheet, marks, topology) {
  const [{ palette }, radius] = [sheet, strikingRadius(sheet)];
  const weakPen = { colour: palette.warning, width: 2, dash: [3, 2] };
  marks.weak.nodes.forEach((node) => sheet.ring(weakPen, node, radius + 4));

  if (marks.changes) paintChanges(sheet, marks, topology);
  else {
    marks.homes.forEach(([node]) => node && sheet.ring({ colour: palette.good, width: 1.5 }, node, radius + 2));
    marks.ways.forEach((way) => sheet.path({ colour: palette.ink, width: 1.5 }, way));
    sheet.lines({ colour: palette.ink, width: 1.5 }, (line) => marks.links.forEach((l) => l.down || line(l.a, l.b)));
  }

  marks.nodes.forEach((node) => sheet.ring({ colour: palette.ink, width: 2 }, node, ringRadius(sheet)));
}

/** @param {Sheet} sheet @param {Marks} marks @param {Topology} topology */
function paintChanges(sheet, { changes = [], nodes, links, fails }, topology) {
  const [{ palette }, radius] = [sheet, strikingRadius(sheet)];
  const changed = changes.flatMap((change) => {
    const [node, parent] = [topology.nodes.get(change.node), topology.nodes.get(change.parent)];
    return node ? [{ change, node, parent }] : [];
  });
  const isFew = changed.length <= mostGlyphs;
  sheet.lines(
    { colour: palette.accent, width: isFew ? 2.5 : 1, dash: isFew ? [7, 4] : [] },
    (line) => changed.forEach(({ node, parent }) => parent && line(node, parent)));
  for (const { change, node } of changed.filter(({ node }) => sheet.shows(node)).slice(0, mostGlyphs)) {
    if (isAttached(change)) sheet.glyph("member", node, radius, palette.accent);
    else if (isWaiting(change) && !nodes.includes(node)) sheet.glyph("waiting", node, radius);
  }

  if (!fails) return;
  sheet.lines({ colour: palette.danger, width: 2.5 }, (line) => links.forEach(({ a, b }) => line(a, b)));
  const crosses = [...nodes, ...links.slice(0, mostGlyphs).map(({ a, b }) => sheet.middle(a, b))];
  crosses.forEach((point) => sheet.glyph("down", point, radius));
}
