/** @typedef {Point & { width: number, height: number }} Bounds The point is its upper left corner. */

/** @param {Iterable<Point>} points Those not yet placed are left out. @returns {Bounds} */
export function boundsOf(points) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of points) {
    if (x < left) left = x;
    if (x > right) right = x;
    if (y < top) top = y;
    if (y > bottom) bottom = y;
  }

  return left > right
    ? { x: 0, y: 0, width: 0, height: 0 }
    : { x: left, y: top, width: right - left, height: bottom - top };
}

/** How far apart so many points would be if they were spread evenly. @param {Bounds} bounds @param {number} count */
export const spacingOf = ({ width, height }, count) =>
  Math.max(Math.sqrt(width / count) * Math.sqrt(height), Math.max(width, height) / count) || 1;
