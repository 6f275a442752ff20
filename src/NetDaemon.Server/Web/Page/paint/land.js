import { southing, turn } from "../layout/mercator.js";

/** @typedef {[number, number]} Pair */
/**
 * @typedef {{ transform: { scale: Pair, translate: Pair }, arcs: Pair[][],
 *   objects: { land: { geometries: { arcs: number[][][] }[] } } }} TopoJson
 */

// The coasts are coarse, so they fade out between these many pixels to a degree.
const [sharpUntil, goneAt] = [60, 140];

// The projection makes it larger than all other land together, so it is left out.
const antarctica = -60;

/** The world's coasts, each a closed ring on the map. @returns {Promise<Point[][]>} */
export async function loadLand() {
  /** @type {TopoJson} */
  const { transform, arcs, objects } = await (await fetch(new URL("../assets/land.json", import.meta.url))).json();
  const lines = arcs.map((steps) => {
    let [x, y] = transform.translate;
    return steps.map(([dx, dy]) => ({ x: (x += dx * transform.scale[0]), y: (y += dy * transform.scale[1]) }));
  });
  return objects.land.geometries.flatMap((geometry) => geometry.arcs.flat())
    .map((ring) => ring.flatMap((arc) => (arc < 0 ? lines[~arc].toReversed() : lines[arc])))
    .filter((ring) => ring[0].y > antarctica)
    .map(projected);
}

/** @param {Api.Position[]} ring */
function projected(ring) {
  // A coast that crosses the date line goes on beyond it.
  let east = ring[0].x;
  return ring.map(({ x, y }) => ({ x: (east = x + Math.round((east - x) / turn) * turn), y: southing(y) }));
}

/** @param {import("./sheet.js").Sheet} sheet @param {Point[][]} land */
export function paintLand(sheet, land) {
  const { context, palette, scale } = sheet;
  if (scale >= goneAt) return;

  context.save();
  context.globalAlpha = Math.min(1, (goneAt - scale) / (goneAt - sharpUntil));
  context.fillStyle = palette.land;
  for (const shift of [-turn * scale, 0, turn * scale]) {
    context.beginPath();
    for (const ring of land) {
      context.moveTo(sheet.x(ring[0]) + shift, sheet.y(ring[0]));
      for (const point of ring) context.lineTo(sheet.x(point) + shift, sheet.y(point));
    }

    context.fill("evenodd");
  }

  context.restore();
}
