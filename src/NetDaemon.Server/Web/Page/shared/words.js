const digits = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const small = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const brief = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });

/** A number for people. @param {Api.Real} real */
export function figure(real) {
  const [value, size] = [Number(real), Math.abs(Number(real))];
  if (size >= 1e15 && size < Infinity) return value.toExponential(2);
  if (size >= 1e7) return brief.format(value);
  return size < 1 ? small.format(value) : digits.format(size >= 1e4 ? Math.round(value) : value);
}

/** @param {Api.Real} capacity */
export const limit = (capacity) => (Number(capacity) === Infinity ? "unlimited" : figure(capacity));

/** @param {number} number @param {string} noun */
export const counted = (number, noun) => `${figure(number)} ${noun}${number === 1 ? "" : "s"}`;

/** @param {number} load @param {number} capacity */
export const loadOf = (load, capacity) => figure(load) + (capacity < Infinity ? ` / ${figure(capacity)}` : "");

/** Why a node waits. @type {Record<string, string>} */
export const reasons = {
  UNATTACHED_REASON_NODE_DOWN: "It is down.",
  UNATTACHED_REASON_NO_PATH: "No usable path leads to a root.",
  UNATTACHED_REASON_NO_CAPACITY: "A path exists, but no place with capacity for it was found.",
};
