import { loadOf } from "../shared/words.js";
import { Labels } from "./labels.js";
import { paintLand } from "./land.js";
import { paintGlow, paintMarks } from "./marks.js";
import {
  paintFailedLinks, paintGuesses, paintLinks, paintNodes, paintPins, paintTree, paintPartner,
} from "./network.js";

/** @import { Marks } from "./marks.js" */
/** @import { Sheet } from "./sheet.js" */
/** @import { Node } from "../model/topology.js" */
/** @import { Scene } from "../worker/scene.js" */

// With more nodes in view, hardly a name would fit.
const mostNamed = 2500;
const mostStrong = 40;
const mostBadges = 150;
const mostWithLeaders = 250;

/**
 * Paints the layers of one frame, from the bottom up.
 * @param {Sheet} sheet @param {Scene} scene @param {Marks} marks @param {Point[][]} land
 */
export function paintFrame(sheet, scene, marks, land) {
  const { topology, tree, partner, survey } = scene;
  if (sheet.wraps) paintLand(sheet, land);
  paintGlow(sheet, marks);

  // Changes stand out from a faded present.
  sheet.opacity = marks.changes ? 0.35 : 1;
  paintLinks(sheet, topology, tree !== undefined);
  if (tree) paintPins(sheet, topology, tree.constraints);
  if (partner) paintPartner(sheet, topology, partner);
  paintTree(sheet, topology);
  paintFailedLinks(sheet, scene.failed);
  const inView = paintNodes(sheet, survey);
  paintGuesses(sheet, scene.guessed);
  sheet.opacity = 1;
  paintMarks(sheet, marks, topology);
  paintWords(sheet, scene, marks, inView);
}

/**
 * What matters most gets its room first.
 * @param {Sheet} sheet @param {Scene} scene @param {Marks} marks @param {Node[]} inView
 */
function paintWords(sheet, scene, marks, inView) {
  const { tree, survey } = scene;
  const isSparse = inView.length <= mostNamed;
  const few = (/** @type {Node[]} */ nodes) => (nodes.length <= mostStrong ? nodes : []);
  const changed = scene.nodesOf(marks.changes?.slice(0, mostNamed).map((change) => change.node) ?? []);
  const strong = new Set([
    marks.nodes, marks.links.flatMap(({ a, b }) => [a, b]), survey.byRole.get("root") ?? [], changed,
  ].flatMap(few).filter((node) => sheet.shows(node, 0)));
  const labels = new Labels(sheet, scene, isSparse ? inView : [...strong], marks.nodes);
  strong.forEach((node) => labels.name(node, "strong"));

  const clusters = survey.clusters.filter(({ gate }) => sheet.shows(gate, 0));
  const showsLoads = clusters.length <= mostBadges && sheet.room > 8 && !marks.changes;
  for (const { gate, load, colour } of showsLoads ? clusters : []) {
    labels.badge(gate, loadOf(load, tree?.capacity ?? Infinity), sheet.palette.clusters[colour]);
  }

  if (!isSparse) return;
  const rest = [...new Set([...marks.ways.flat(), ...changed, ...inView])].filter((node) => !strong.has(node));
  const crowded = rest.filter((node) => sheet.shows(node, 0) && !labels.name(node, "beside"));
  if (inView.length <= mostWithLeaders) crowded.forEach((node) => labels.name(node, "led"));
}
