import { nameOf } from "../model/names.js";
import { ringRadius, strikingRadius } from "./network.js";
import { aLine, aNode, apart, nearestIn, nothing, Spots, words } from "./spots.js";

/** @import { Node } from "../model/topology.js" */
/** @import { Box } from "./spots.js" */
/** @typedef {{ width: number, height: number }} Size */

const [headLetters, tailLetters] = [17, 8];

// A name is its node's only if any other node is this much farther from it. At the end of a line it needs more.
const [clearPixels, clearOfLedPixels] = [5, 11];
const [leaderPixels, strongLeaderPixels] = [[14, 26], [14, 26, 44, 70]];

/** Where a box may stand, from the best: right, left, above, below, and then the corners. */
const sides = [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [1, 1], [-1, -1], [-1, 1]];

/** Leaves the middle out, since names often differ only at the end. @param {string} text */
function shortened(text) {
  const letters = [...text];
  if (letters.length <= headLetters + tailLetters + 1) return text;
  return [...letters.slice(0, headLetters), "…", ...letters.slice(-tailLetters)].join("");
}

/** The boxes at some distance around a point. @param {Point} point @param {Size} size @param {number} gap */
const boxesAround = (point, { width, height }, gap) => sides.map(([across, down]) => {
  const step = gap / Math.hypot(across, down);
  const [x, y] = [across * step + ((across - 1) * width) / 2, down * step + ((down - 1) * height) / 2];
  return { x: point.x + x, y: point.y + y, width, height };
});

/** Writes text beside nodes, first come first served. It leaves out what would cover something, or mislead. */
export class Labels {
  /**
   * @param {import("./sheet.js").Sheet} sheet @param {import("../worker/scene.js").Scene} scene
   * @param {Node[]} nodes They are kept clear, and if possible the lines to their parents.
   * @param {Node[]} ringed The chosen ones.
   */
  constructor(sheet, scene, nodes, ringed) {
    this.sheet = sheet;
    this.scene = scene;
    this.ringed = new Set(ringed);
    this.spots = new Spots(sheet.viewport);
    for (const node of nodes) this.spots.takeLine(sheet.pixel(node), sheet.pixel(node.parent ?? node), aLine);
    for (const node of nodes) this.spots.addNode(sheet.pixel(node), this.#radiusOf(node));
  }

  /**
   * Says whether it found room.
   * @param {Node} node
   * @param {"beside" | "led" | "strong"} manner A led name has a line to its node. A strong one is bold, and either.
   */
  name(node, manner) {
    const [{ context, palette }, { topology, layout }] = [this.sheet, this.scene];
    const [isStrong, point] = [manner === "strong", this.sheet.pixel(node)];
    const text = shortened(nameOf(node)) + shortened(topology.names.suffixOf(node));
    const slant = !node.position && layout.arrangement !== "automatic" ? "italic " : "";
    context.font = `${slant}${isStrong ? "600 12px" : "11px"} ${palette.font}`;
    const size = { width: context.measureText(text).width, height: isStrong ? 14 : 12 };
    const gap = this.#radiusOf(node) + 3;
    const box = (manner === "led" ? undefined : this.#beside(point, size, gap))
      ?? (manner === "beside" ? undefined : this.#led(point, size, gap, isStrong))
      ?? (this.ringed.has(node) || node.role === "root" ? this.#over(point, size, gap) : undefined);
    if (!box) return false;

    // Two names in one row must not read as one.
    for (const shift of [-5, 0, 5]) this.spots.take({ ...box, x: box.x + shift }, words);
    Object.assign(context, { textBaseline: "middle", lineWidth: 3, strokeStyle: palette.ground });
    context.fillStyle = isStrong ? palette.ink : palette.muted;
    context.strokeText(text, box.x, box.y + box.height / 2 + 0.5);
    context.fillText(text, box.x, box.y + box.height / 2 + 0.5);
    return true;
  }

  /** @param {Node} node @param {string} text @param {string} colour */
  badge(node, text, colour) {
    const { context, palette } = this.sheet;
    context.font = `600 10px ${palette.font}`;
    const size = { width: context.measureText(text).width + 10, height: 15 };
    const [point, gap] = [this.sheet.pixel(node), this.#radiusOf(node) + 3];

    // Its colour says whose it is, so it may stand near other nodes.
    const box = this.#beside(point, size, gap) ?? this.#over(point, size, gap, aLine);
    if (!box) return;

    this.spots.take(box, words);
    Object.assign(context, { textBaseline: "middle", lineWidth: 1.25, strokeStyle: colour, fillStyle: palette.ground });
    context.beginPath();
    context.roundRect(box.x, box.y, box.width, box.height, box.height / 2);
    context.fill();
    context.stroke();
    context.fillStyle = palette.ink;
    context.fillText(text, box.x + 5, box.y + box.height / 2 + 0.5);
  }

  /** @param {Node} node */
  #radiusOf(node) {
    if (this.ringed.has(node)) return ringRadius(this.sheet);
    const { role } = node;
    const isPlain = role === "member" || role === "relay" || role === "outside";
    return isPlain ? Math.max(2.5, this.sheet.radius) : strikingRadius(this.sheet) * 1.4;
  }

  /** @param {Point} point @param {Size} size @param {number} gap */
  #beside(point, size, gap) {
    const { spots } = this;
    const boxes = boxesAround(point, size, gap)
      .filter((box) => spots.isFree(box, aLine) && spots.isOnlyNear(box, point, gap + clearPixels));
    return boxes.find((box) => spots.isFree(box, nothing)) ?? boxes[0];
  }

  /** Any box that covers no more than this. @param {Point} point @param {Size} size @param {number} gap */
  #over(point, size, gap, most = aNode) {
    return boxesAround(point, size, gap).find((box) => this.spots.isFree(box, most));
  }

  /** Finds a box farther off, and draws the line to it. @param {Point} point @param {Size} size @param {number} gap */
  #led(point, size, gap, isStrong = false) {
    const { spots, sheet: { context, palette } } = this;
    /** @param {Box} box @returns {[Point, Point]} */
    function leaderTo(box) {
      const end = nearestIn(box, point);
      const at = (/** @type {number} */ share) =>
        ({ x: point.x + (end.x - point.x) * share, y: point.y + (end.y - point.y) * share });
      return [at((gap - 1) / apart(point, end)), at(1 - 2 / apart(point, end))];
    }

    const boxes = (isStrong ? strongLeaderPixels : leaderPixels).flatMap((far) => boxesAround(point, size, gap + far))
      .filter((one) => spots.isFree(one, aLine) && spots.isOnlyNear(one, point, this.sheet.radius + clearOfLedPixels));
    const box = boxes.find((one) => spots.isLineFree(...leaderTo(one), aLine))
      ?? boxes.find((one) => isStrong && spots.isLineFree(...leaderTo(one), aNode));
    if (!box) return undefined;

    const [from, to] = leaderTo(box);
    spots.takeLine(from, to, aNode);
    Object.assign(context, { lineWidth: 0.75, strokeStyle: palette.ink });
    context.beginPath();
    context.moveTo(from.x, from.y);
    context.lineTo(to.x, to.y);
    context.stroke();
    return box;
  }
}
