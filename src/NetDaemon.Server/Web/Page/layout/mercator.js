export const turn = 360;

// The poles lie at infinity.
const highestLatitude = 86;

/** @param {number} longitude @param {number} west The longitude of the map's left edge. */
const eastOf = (longitude, west) => west + ((((longitude - west) % turn) + turn) % turn);

/** Downwards, in degrees of longitude. @param {number} latitude */
export function southing(latitude) {
  const radians = (Math.max(-highestLatitude, Math.min(highestLatitude, latitude)) * Math.PI) / 180;
  return (-Math.asinh(Math.tan(radians)) * 180) / Math.PI;
}

/** @param {Api.Position} position @param {number} west @returns {Point} */
export const project = ({ x, y }, west) => ({ x: eastOf(x, west), y: southing(y) });

/**
 * Where to cut the globe: at the date line, unless the network straddles it and leaves a far wider gap elsewhere.
 * @param {Api.Position[]} positions At least one.
 */
export function westEdgeOf(positions) {
  const longitudes = Float64Array.from(positions, ({ x }) => eastOf(x, -180)).sort();
  let [west, widest] = [-180, longitudes[0] + turn - longitudes[longitudes.length - 1] + 60];
  for (let index = 1; index < longitudes.length; index++) {
    const gap = longitudes[index] - longitudes[index - 1];
    if (gap > widest) [west, widest] = [longitudes[index] - gap / 2, gap];
  }

  return west;
}
