import { boundsOf } from "../layout/bounds.js";
import { toScreen } from "../shared/camera.js";
import { nearestTo } from "./picking.js";

/** @import { Scene } from "./scene.js" */

// In pixels. The title lies over the top margin.
const [sideMargin, topMargin, bottomMargin] = [56, 68, 32];
const [leastRoom, goodRoom, mostRoom] = [16, 48, 260];
const mostCrowding = 30;

/**
 * The camera that shows everything. The earlier one stays while it nearly does, so that the map does not twitch.
 * @param {Scene} scene @param {Viewport} viewport @param {Camera | undefined} earlier @returns {Camera}
 */
export function fitted({ layout: { bounds, spacing } }, viewport, earlier) {
  const camera = framing(bounds, viewport, mostRoom / spacing);
  const corners = [bounds, { x: bounds.x + bounds.width, y: bounds.y + bounds.height }];
  const isNear = earlier && earlier.scale > camera.scale * 0.8;
  return isNear && corners.every((corner) => shows(earlier, viewport, corner, 16)) ? earlier : camera;
}

/**
 * A camera in which what is marked can be made out; none if this one will do.
 * @param {Scene} scene @param {import("../paint/marks.js").Marks} marks
 * @param {Viewport} viewport @param {Camera} camera @returns {Camera | undefined}
 */
export function revealing(scene, { nodes, links, changes = [] }, viewport, camera) {
  const changed = scene.place.revision ? scene.nodesOf(changes.map((change) => change.node)) : [];
  const points = [...nodes, ...links.flatMap(({ a, b }) => [a, b]), ...changed];
  if (points.length === 0) return undefined;

  const spacing = spacingAround(points[0], scene);
  const isNearEnough = camera.scale * spacing >= leastRoom;
  if (isNearEnough && points.every((point) => shows(camera, viewport, point, 16))) return undefined;
  return framing(boundsOf(points), viewport, isNearEnough ? camera.scale : goodRoom / spacing);
}

/** Nodes crowd in places, as in the cities of a backbone. @param {Point} point @param {Scene} scene */
function spacingAround(point, { topology, layout: { spacing } }) {
  const near = [];
  for (const { x, y } of topology.nodes.values()) {
    const squared = (x - point.x) ** 2 + (y - point.y) ** 2;
    if (squared > 0 && squared < spacing ** 2) near.push(Math.sqrt(squared));
  }

  return Math.max(spacing / mostCrowding, near.sort((a, b) => a - b)[2] ?? spacing);
}

/**
 * What is chosen and in view, or else the node nearest to the middle of the map. None if its position puts it there.
 * @param {Scene} scene @param {Viewport} viewport @param {Camera} camera @returns {Landmark | undefined}
 */
export function landmarkOf({ topology, layout, guessed, node, links }, viewport, camera) {
  if (layout.arrangement !== "automatic" && guessed.length === 0) return undefined;
  const chosen = node ?? links[0]?.a;
  const near = chosen && shows(camera, viewport, chosen, 0) ? chosen : nearestTo(camera, topology, Infinity);
  return near && layout.hasChosenFor(near) ? { node: near.id, x: near.x, y: near.y, ...layout.extent } : undefined;
}

/**
 * The camera that keeps a landmark where it was on the screen; none if the layout has not moved it.
 * @param {Scene} scene @param {Landmark} landmark @param {Camera} camera @returns {Camera | undefined}
 */
export function following({ topology }, landmark, camera) {
  const { x, y } = topology.nodes.get(landmark.node) ?? landmark;
  const [across, down] = [x - landmark.x, y - landmark.y];
  const hasMoved = Math.hypot(across, down) * camera.scale > 1;
  return hasMoved ? { ...camera, x: camera.x + across, y: camera.y + down } : undefined;
}

/**
 * @param {import("../layout/bounds.js").Bounds} bounds @param {Viewport} viewport @param {number} mostScale
 * @returns {Camera}
 */
function framing(bounds, viewport, mostScale) {
  const across = Math.max(1, viewport.width - 2 * Math.min(sideMargin, viewport.width / 16));
  const [top, bottom] = [Math.min(topMargin, viewport.height / 5), Math.min(bottomMargin, viewport.height / 10)];
  const down = Math.max(1, viewport.height - top - bottom);
  const scale = Math.min(across / bounds.width, down / bounds.height, mostScale);
  return { x: bounds.x + bounds.width / 2, y: bounds.y + (bounds.height - (top - bottom) / scale) / 2, scale };
}

/** @param {Camera} camera @param {Viewport} viewport @param {Point} point @param {number} margin */
function shows(camera, viewport, point, margin) {
  const { x, y } = toScreen(camera, viewport, point);
  return x >= margin && y >= margin && x <= viewport.width - margin && y <= viewport.height - margin;
}
