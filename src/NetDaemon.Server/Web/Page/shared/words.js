const digits = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const small = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const clock = new Intl.DateTimeFormat(undefined, { timeStyle: "medium" });
const calendar = new Intl.DateTimeFormat(undefined, { dateStyle: "short", timeStyle: "medium" });
const prefixes = /** @type {const} */ ([[1e12, "T"], [1e9, "G"], [1e6, "M"]]);

/** A number for people. @param {Api.Real} real */
export function figure(real) {
  const [value, size] = [Number(real), Math.abs(Number(real))];
  if (size >= 1e15 && size < Infinity) return value.toExponential(2);
  const [unit, prefix] = prefixes.find(([unit]) => size >= Math.max(unit, 1e7) && size < Infinity) ?? [];
  if (unit) return `${digits.format(value / unit)}\u202f${prefix}`;
  return size < 1 ? small.format(value) : digits.format(size >= 1000 ? Math.round(value) : value);
}

/** @param {Api.Real} capacity */
export const limit = (capacity) => (Number(capacity) === Infinity ? "unlimited" : figure(capacity));

/** @param {number} number @param {string} noun */
export const counted = (number, noun) => `${figure(number)} ${noun}${number === 1 ? "" : "s"}`;

/** @param {number} load @param {number} capacity */
export const loadOf = (load, capacity) => figure(load) + (capacity < Infinity ? ` / ${figure(capacity)}` : "");

/** An objective, which a tree that serves nobody lacks. @param {number} value */
export const measure = (value) => (Number.isNaN(value) ? "none" : limit(value));

/** The time of day, and the date too if that is not today. @param {string | number} time */
export function moment(time) {
  const date = new Date(time);
  return (date.toDateString() === new Date().toDateString() ? clock : calendar).format(date);
}

/** @param {string} cause */
export const causeName = (cause) => cause || "the cause without a name";

/** Why a node waits. @type {Record<string, string>} */
export const reasons = {
  UNATTACHED_REASON_NODE_DOWN: "It is down.",
  UNATTACHED_REASON_NO_PATH: "No usable path leads to a root.",
  UNATTACHED_REASON_NO_CAPACITY: "A path exists, but no place with capacity for it was found.",
  UNATTACHED_REASON_CONSTRAINTS: "A place with room exists, but the tree's constraints rule it out.",
  UNATTACHED_REASON_NO_BANDWIDTH: "A path exists, but none has room for the tree's bandwidth.",
  UNATTACHED_REASON_TOO_FAR: "A path exists, but none within the most delay that the tree allows.",
};

/** The same, for a list. @type {Record<string, string>} */
export const shortReasons = {
  UNATTACHED_REASON_NODE_DOWN: "down",
  UNATTACHED_REASON_NO_PATH: "no path",
  UNATTACHED_REASON_NO_CAPACITY: "no capacity",
  UNATTACHED_REASON_CONSTRAINTS: "constraints",
  UNATTACHED_REASON_NO_BANDWIDTH: "no bandwidth",
  UNATTACHED_REASON_TOO_FAR: "too much delay",
};
