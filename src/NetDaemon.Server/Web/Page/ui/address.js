import { nowhere } from "../shared/place.js";

/** What an address's query names. @param {string} search @returns {{ place: Place, camera: Camera | undefined }} */
export function readAddress(search) {
  const query = new URLSearchParams(search);
  const place = Object.fromEntries(Object.keys(nowhere).map((key) => [key, query.get(key) ?? ""]));
  const [x, y, scale] = (query.get("view") ?? "").split("_").map(Number);
  const camera = [x, y, scale].every(Number.isFinite) && scale > 0 ? { x, y, scale } : undefined;
  return { place: { ...nowhere, ...place }, camera };
}

/** @param {Partial<Place>} place @param {Camera} [camera] */
export function addressOf(place, camera) {
  const query = new URLSearchParams(Object.entries(place).filter(([, value]) => value));
  if (camera) {
    // A tenth of a pixel is near enough.
    const decimals = Math.ceil(Math.log10(camera.scale * 10));
    const near = (/** @type {number} */ value) => (decimals > 100 ? value : +value.toFixed(Math.max(0, decimals)));
    query.set("view", [near(camera.x), near(camera.y), +camera.scale.toPrecision(6)].join("_"));
  }

  return `?${query}`;
}
