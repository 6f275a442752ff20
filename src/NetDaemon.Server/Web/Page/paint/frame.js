import { loadOf } from "../shared/words.js";
import { Labels, roomForNames } from "./labels.js";
import { paintLand } from "./land.js";
import { paintGlow, paintMarks } from "./marks.js";
import { paintFailedLinks, paintLinks, paintNodes, paintPins, paintTree } from "./network.js";

const mostNamed = 600;
const mostBadges = 150;

/**
 * Paints the layers of one frame, from the bottom up.
 * @param {import("./sheet.js").Sheet} sheet @param {import("../worker/scene.js").Scene} scene
 * @param {import("./marks.js").Marks} marks @param {Point[][]} land
 */
export function paintFrame(sheet, scene, marks, land) {
  const { topology, tree, survey } = scene;
  if (sheet.wraps) paintLand(sheet, land);
  paintGlow(sheet, marks);

  // A preview stands out from a faded present.
  sheet.opacity = marks.changes ? 0.35 : 1;
  paintLinks(sheet, topology, tree !== undefined);
  if (tree) paintPins(sheet, topology, tree.constraints);
  paintTree(sheet, topology);
  paintFailedLinks(sheet, scene.failed);
  const inView = paintNodes(sheet, survey);
  sheet.opacity = 1;
  paintMarks(sheet, marks, topology);

  const labels = new Labels(sheet);
  const isSparse = inView.length <= mostNamed && sheet.room > 16;
  const roots = survey.byRole.get("root") ?? [];
  const strong = new Set([...marks.nodes, ...(isSparse || roots.length <= 12 ? roots.slice(0, mostNamed) : [])]);
  labels.keepClear(isSparse ? inView : [...strong]);
  strong.forEach((node) => labels.name(node, true));

  const clusters = survey.clusters.filter(({ gate }) => sheet.shows(gate));
  const showsLoads = clusters.length <= mostBadges && sheet.room > 8 && !marks.changes;
  for (const { gate, load, colour } of showsLoads ? clusters : []) {
    labels.badge(gate, loadOf(load, tree?.capacity ?? Infinity), sheet.palette.clusters[colour]);
  }

  if (!isSparse) return;
  const named = sheet.room > roomForNames(inView) ? [...marks.way, ...inView] : marks.way;
  new Set(named.slice(0, 2 * mostNamed)).forEach((node) => strong.has(node) || labels.name(node, false));
}
