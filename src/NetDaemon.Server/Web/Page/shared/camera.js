/** @param {Camera} camera @param {Viewport} viewport @param {Point} point @returns {Point} */
export const toScreen = (camera, viewport, point) => ({
  x: (point.x - camera.x) * camera.scale + viewport.width / 2,
  y: (point.y - camera.y) * camera.scale + viewport.height / 2,
});

/** @param {Camera} camera @param {Viewport} viewport @param {Point} pixel @returns {Point} */
export const toDrawing = (camera, viewport, pixel) => ({
  x: (pixel.x - viewport.width / 2) / camera.scale + camera.x,
  y: (pixel.y - viewport.height / 2) / camera.scale + camera.y,
});

/** Drags the drawing by so many pixels. @param {Camera} camera @param {number} x @param {number} y */
export const panned = (camera, x, y) => ({ ...camera, x: camera.x - x / camera.scale, y: camera.y - y / camera.scale });

/**
 * Zooms about a pixel, which stays where it is.
 * @param {Camera} camera @param {Viewport} viewport @param {Point} pixel @param {number} factor
 */
export function zoomed(camera, viewport, pixel, factor) {
  const [still, scale] = [toDrawing(camera, viewport, pixel), camera.scale * factor];
  return { x: still.x + (camera.x - still.x) / factor, y: still.y + (camera.y - still.y) / factor, scale };
}
