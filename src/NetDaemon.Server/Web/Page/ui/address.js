import { nowhere } from "../shared/place.js";

/** What an address's query names. @param {string} search @returns {{ place: Place, view: View }} */
export function readAddress(search) {
  const query = new URLSearchParams(search);
  const place = Object.fromEntries(Object.keys(nowhere).map((key) => [key, query.get(key) ?? ""]));
  const numbersOf = (/** @type {string} */ key) => (query.get(key) ?? "").split("_").map(Number);
  const [x, y, scale] = numbersOf("view");
  const [[nodes, links, nearX, nearY], node] = [numbersOf("drawn"), query.get("near")];
  const camera = [x, y, scale].every(Number.isFinite) && scale > 0 ? { x, y, scale } : undefined;
  const landmark = node && [nearX, nearY].every(Number.isFinite) && nodes > 0 && links >= 0
    ? { node, x: nearX, y: nearY, nodes, links }
    : undefined;
  return { place: { ...nowhere, ...place }, view: { camera, landmark } };
}

/** @param {Partial<Place>} place @param {View} [view] */
export function addressOf(place, { camera, landmark } = {}) {
  const query = new URLSearchParams(Object.entries(place).filter(([, value]) => value));

  // A tenth of a pixel is near enough.
  const decimals = Math.ceil(Math.log10((camera?.scale ?? 1) * 10));
  const near = (/** @type {number} */ value) => (decimals > 100 ? value : +value.toFixed(Math.max(0, decimals)));
  if (camera) query.set("view", [near(camera.x), near(camera.y), +camera.scale.toPrecision(6)].join("_"));
  if (landmark) {
    query.set("near", landmark.node);
    query.set("drawn", [landmark.nodes, landmark.links, near(landmark.x), near(landmark.y)].join("_"));
  }

  return `?${query}`;
}
