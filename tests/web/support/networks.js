export const join = (id, x, y, more = {}) => ({ join: { node: { id, position: { x, y }, ...more } } });

export const link = (a, b, more = {}) => ({ addLink: { a, b, ...more } });

export const capacitated = (name, capacity, ...roots) => ({ createTree: { name, capacitated: { roots, capacity } } });

/**
 * A ring with a spur, and a node that is cut off. The tree goes both ways round, and leaves north–corner unused.
 *
 *     north ··· corner — spur
 *       |         |
 *      hub  —   east          island
 */
export const ring = [
  join("hub", 0, 0), join("east", 10, 0), join("north", 0, 10), join("corner", 10, 10), join("spur", 20, 10),
  join("island", 20, 0, { labels: { label: "Far Isle" } }),
  link("hub", "east", { capacity: 40 }), link("east", "corner", { capacity: 10 }), link("corner", "spur"),
  link("hub", "north", { capacity: 100 }), link("north", "corner", { capacity: 25, cost: 15 }),
  capacitated("uplinks", 10, "hub"),
];

/** Numbers from 0 to 1, the same for the same seed. */
export function seeded(seed) {
  let state = seed * 7919;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

export const named = (id, x, y, label) => join(id, x, y, { labels: { label } });

/** Nodes n0, n1 and so on in a row, each linked to the one before. */
export const chain = (length) => Array.from({ length }, (_, at) =>
  [join(`n${at}`, at, 0), at > 0 ? link(`n${at - 1}`, `n${at}`) : []]).flat(2);

/** For a mesh: homes in a row, each of which hangs from the hub itself. */
export function star(homes, capacity) {
  const ids = Array.from({ length: homes }, (_, at) => `n${at + 1}`);
  const capacitated = { roots: ["hub"], capacity, initial: ids.map((node) => ({ node, parent: "hub" })) };
  const tree = { createTree: { name: "star", capacitated } };
  return [join("hub", 0, 0), ...ids.map((id, at) => join(id, 10 * (at + 1), 0)), tree];
}
