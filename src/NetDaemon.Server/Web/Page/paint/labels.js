import { nameOf } from "../model/topology.js";
import { strikingRadius } from "./network.js";

/** @import { Node } from "../model/topology.js" */
/** @import { Sheet } from "./sheet.js" */

const cell = 3;
const longestName = 24;

// What a cell may hold, from what matters least if it is covered.
const [nothing, aLine, aNode, words] = [0, 1, 2, 3];

/** The pixels that nodes need between them for most of their names to fit. @param {Node[]} nodes */
export const roomForNames = (nodes) =>
  24 + (5 * nodes.reduce((sum, node) => sum + Math.min(longestName, nameOf(node).length), 0)) / nodes.length;

/** Writes text beside points, first come first served, and leaves out what would cover something. */
export class Labels {
  /** @param {Sheet} sheet */
  constructor(sheet) {
    this.sheet = sheet;
    this.columns = Math.ceil(sheet.viewport.width / cell) + 1;
    this.taken = new Uint8Array(this.columns * (Math.ceil(sheet.viewport.height / cell) + 1));
  }

  /** Marks these nodes as taken, and the lines to their parents. @param {Node[]} nodes */
  keepClear(nodes) {
    const { sheet, taken, columns } = this;
    for (const node of nodes) {
      const [x, y, end] = [sheet.x(node), sheet.y(node), node.parent ?? node];
      const [dx, dy] = [sheet.x(end) - x, sheet.y(end) - y];
      const length = Math.hypot(dx, dy);
      for (let along = cell; along < Math.min(length, sheet.viewport.width); along += cell) {
        const [column, row] = [x + (dx * along) / length, y + (dy * along) / length].map((at) => Math.floor(at / cell));
        if (column >= 0 && column < columns) taken[row * columns + column] = aLine;
      }
    }

    const side = strikingRadius(sheet) * 1.8;
    for (const node of nodes) {
      this.#rows(sheet.x(node) - side / 2, sheet.y(node) - side / 2, side, side)?.forEach((row) => row.fill(aNode));
    }
  }

  /** @param {Node} node @param {boolean} isStrong */
  name(node, isStrong) {
    const [{ context, palette }, letters] = [this.sheet, [...nameOf(node)]];
    const text = letters.length > longestName ? `${letters.slice(0, longestName - 1).join("")}…` : letters.join("");
    context.font = `${isStrong ? "600 12px" : "11px"} ${palette.font}`;
    const gap = isStrong ? strikingRadius(this.sheet) * 1.5 + 8 : this.sheet.radius + 5;
    const spot = this.#findRoom(node, context.measureText(text).width, 11, gap, isStrong);
    if (!spot) return;

    Object.assign(context, { textBaseline: "middle", lineWidth: 3, strokeStyle: palette.ground });
    context.fillStyle = isStrong ? palette.ink : palette.muted;
    context.strokeText(text, spot.x, spot.y + 6);
    context.fillText(text, spot.x, spot.y + 6);
  }

  /** @param {Point} point @param {string} text @param {string} colour */
  badge(point, text, colour) {
    const { context, palette } = this.sheet;
    context.font = `600 10px ${palette.font}`;
    const [width, height] = [context.measureText(text).width + 10, 15];
    const spot = this.#findRoom(point, width, height, this.sheet.radius + 5, false);
    if (!spot) return;

    Object.assign(context, { textBaseline: "middle", lineWidth: 1.25, strokeStyle: colour, fillStyle: palette.ground });
    context.beginPath();
    context.roundRect(spot.x, spot.y, width, height, height / 2);
    context.fill();
    context.stroke();
    context.fillStyle = palette.ink;
    context.fillText(text, spot.x + 5, spot.y + height / 2 + 0.5);
  }

  /**
   * Takes the first free box to the right, left, top or bottom of a point, and gives its corner.
   * @param {Point} point @param {number} width @param {number} height @param {number} gap
   * @param {boolean} overNodes Whether it may cover nodes, where nothing is free.
   */
  #findRoom(point, width, height, gap, overNodes) {
    const [x, y] = [this.sheet.x(point), this.sheet.y(point)];
    const corners = [
      { x: x + gap, y: y - height / 2 }, { x: x - gap - width, y: y - height / 2 },
      { x: x - width / 2, y: y - gap - height }, { x: x - width / 2, y: y + gap },
    ];
    for (const mostTaken of overNodes ? [nothing, aLine, aNode] : [nothing, aLine]) {
      for (const corner of corners) {
        const rows = this.#rows(corner.x, corner.y, width, height);
        if (!rows?.every((row) => row.every((taken) => taken <= mostTaken))) continue;
        rows.forEach((row) => row.fill(words));
        return corner;
      }
    }
  }

  /**
   * The cells under a box; none where it leaves the viewport.
   * @param {number} x @param {number} y @param {number} width @param {number} height
   */
  #rows(x, y, width, height) {
    const { viewport } = this.sheet;
    if (!(x >= 0 && y >= 0 && x + width <= viewport.width && y + height <= viewport.height)) return undefined;

    const [left, right, top] = [Math.floor(x / cell), Math.ceil((x + width) / cell), Math.floor(y / cell)];
    return Array.from({ length: Math.ceil((y + height) / cell) - top }, (_, row) =>
      this.taken.subarray((top + row) * this.columns + left, (top + row) * this.columns + right));
  }
}
