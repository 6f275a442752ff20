/** @typedef {Point & { width: number, height: number }} Box The point is its upper left corner. */

const cell = 2;
const bucket = 32;

// Nodes this near each other look like one, so a name may stand for either.
const samePixels = 3;

// What a cell may hold, from what matters least if it is covered.
export const [nothing, aLine, aNode, words] = [0, 1, 2, 3];

/** The point of a box that is nearest to another point. @param {Box} box @param {Point} point @returns {Point} */
export const nearestIn = ({ x, y, width, height }, point) =>
  ({ x: Math.max(x, Math.min(point.x, x + width)), y: Math.max(y, Math.min(point.y, y + height)) });

/** @param {Point} a @param {Point} b */
export const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** What is taken on the screen, and where the nodes are. All is in pixels. */
export class Spots {
  /** @type {Map<number, Point[]>} */ #nodes = new Map();

  /** @param {Viewport} viewport */
  constructor(viewport) {
    this.viewport = viewport;
    this.columns = Math.ceil(viewport.width / cell) + 1;
    this.taken = new Uint8Array(this.columns * (Math.ceil(viewport.height / cell) + 1));
  }

  /** @param {Point} point @param {number} radius */
  addNode(point, radius) {
    const key = this.#keyOf(Math.floor(point.x / bucket), Math.floor(point.y / bucket));
    if (!this.#nodes.get(key)?.push(point)) this.#nodes.set(key, [point]);
    this.take({ x: point.x - radius, y: point.y - radius, width: 2 * radius, height: 2 * radius }, aNode);
  }

  /** @param {Point} from @param {Point} to @param {number} what */
  takeLine(from, to, what) {
    for (const index of this.#cellsAlong(from, to)) this.taken[index] = Math.max(this.taken[index], what);
  }

  /** @param {Point} from @param {Point} to @param {number} most */
  isLineFree(from, to, most) {
    return this.#cellsAlong(from, to).every((index) => this.taken[index] <= most);
  }

  /** @param {Box} box @param {number} what */
  take(box, what) {
    this.#everyRow(box, (start, end) => Boolean(this.taken.fill(what, start, end)));
  }

  /** Whether a box is on the screen, and covers nothing that matters more. @param {Box} box @param {number} most */
  isFree(box, most) {
    return this.#everyRow(box, (start, end) => {
      for (let index = start; index < end; index++) if (this.taken[index] > most) return false;
      return true;
    });
  }

  /** Whether no node but its own is within reach of a box. @param {Box} box @param {Point} own @param {number} reach */
  isOnlyNear(box, own, reach) {
    const [left, right, top, bottom] = [box.x - reach, box.x + box.width + reach, box.y - reach,
      box.y + box.height + reach].map((edge) => Math.floor(edge / bucket));
    const isRival = (/** @type {Point} */ node) =>
      apart(node, nearestIn(box, node)) < reach && apart(node, own) > samePixels;
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        if (this.#nodes.get(this.#keyOf(column, row))?.some(isRival)) return false;
      }
    }

    return true;
  }

  /** @param {number} column @param {number} row */
  #keyOf(column, row) {
    return row * this.columns + column;
  }

  /** @param {Point} from @param {Point} to */
  #cellsAlong(from, to) {
    const [length, cells] = [apart(from, to), /** @type {number[]} */ ([])];
    for (let along = 0; along < Math.min(length, this.viewport.width); along += cell) {
      const column = Math.floor((from.x + ((to.x - from.x) * along) / length) / cell);
      const index = this.#keyOf(column, Math.floor((from.y + ((to.y - from.y) * along) / length) / cell));
      if (column >= 0 && column < this.columns && index >= 0 && index < this.taken.length) cells.push(index);
    }

    return cells;
  }

  /** False for a box off the screen. @param {Box} box @param {(start: number, end: number) => boolean} test */
  #everyRow({ x, y, width, height }, test) {
    if (!(x >= 0 && y >= 0 && x + width <= this.viewport.width && y + height <= this.viewport.height)) return false;

    const [left, right] = [Math.round(x / cell), Math.round((x + width) / cell)];
    for (let row = Math.round(y / cell); row < Math.round((y + height) / cell); row++) {
      if (!test(this.#keyOf(left, row), this.#keyOf(right, row))) return false;
    }

    return true;
  }
}
