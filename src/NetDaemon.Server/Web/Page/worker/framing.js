import { toScreen } from "../shared/camera.js";

/** @import { Scene } from "./scene.js" */

// In pixels. The title lies over the top margin.
const [sideMargin, topMargin, bottomMargin] = [56, 68, 32];
const [leastRoom, goodRoom, mostRoom] = [16, 48, 260];

/**
 * The camera that shows everything. The earlier one stays while it nearly does, so that the map does not twitch.
 * @param {Scene} scene @param {Viewport} viewport @param {Camera | undefined} earlier @returns {Camera}
 */
export function fitted({ layout: { bounds, spacing } }, viewport, earlier) {
  const across = Math.max(1, viewport.width - 2 * Math.min(sideMargin, viewport.width / 16));
  const [top, bottom] = [Math.min(topMargin, viewport.height / 5), Math.min(bottomMargin, viewport.height / 10)];
  const down = Math.max(1, viewport.height - top - bottom);
  const scale = Math.min(across / bounds.width, down / bounds.height, mostRoom / spacing);
  const corners = [bounds, { x: bounds.x + bounds.width, y: bounds.y + bounds.height }];
  return earlier && earlier.scale > scale * 0.8 && corners.every((corner) => shows(earlier, viewport, corner, 16))
    ? earlier
    : { x: bounds.x + bounds.width / 2, y: bounds.y + (bounds.height - (top - bottom) / scale) / 2, scale };
}

/**
 * A camera in which what is chosen can be made out; none if this one will do.
 * @param {Scene} scene @param {Viewport} viewport @param {Camera} camera @returns {Camera | undefined}
 */
export function revealing({ node, to, links, layout: { spacing } }, viewport, camera) {
  const point = to ? undefined : node ?? links[0]?.a;
  if (!point) return undefined;
  if (camera.scale * spacing < leastRoom) return { x: point.x, y: point.y, scale: goodRoom / spacing };
  return shows(camera, viewport, point, 16) ? undefined : { x: point.x, y: point.y, scale: camera.scale };
}

/** @param {Camera} camera @param {Viewport} viewport @param {Point} point @param {number} margin */
function shows(camera, viewport, point, margin) {
  const { x, y } = toScreen(camera, viewport, point);
  return x >= margin && y >= margin && x <= viewport.width - margin && y <= viewport.height - margin;
}
