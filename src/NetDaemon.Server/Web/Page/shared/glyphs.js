const circle = "M-1 0a1 1 0 1 0 2 0a1 1 0 1 0-2 0z";

/**
 * Each role has a shape of its own, so that none depends on colour. The map and its legend draw the same paths, whose
 * unit is a member's radius. "cluster" stands for the colour of the node's cluster.
 * @type {Record<Role, { name: string, path: string, fill?: Colour | "cluster", stroke: Colour | "cluster",
 *   width: number }>}
 */
export const glyphs = {
  outside: { name: "Not in the tree", path: "M-.6 0a.6 .6 0 1 0 1.2 0a.6 .6 0 1 0-1.2 0z", fill: "muted",
    stroke: "ground", width: 0.2 },
  relay: { name: "Relay", path: circle, fill: "ground", stroke: "cluster", width: 0.4 },
  member: { name: "Member", path: circle, fill: "cluster", stroke: "ground", width: 0.25 },
  avoided: { name: "Avoided", path: `${circle}M-.7 .7L.7-.7`, fill: "ground", stroke: "danger", width: 0.35 },
  waiting: { name: "Waiting", path: "M0-1.5L1.4 1H-1.4z", fill: "warning", stroke: "ink", width: 0.2 },
  drained: { name: "Drained", path: "M-.5-1V1M.5-1V1", stroke: "warning", width: 0.6 },
  down: { name: "Down", path: "M-1-1L1 1M1-1L-1 1", stroke: "danger", width: 0.55 },
  source: { name: "Source", path: "M0-1.7L1.7 0L0 1.7L-1.7 0z", fill: "ink", stroke: "ground", width: 0.3 },
  root: { name: "Root", path: "M-1.4-1.4h2.8v2.8h-2.8z", fill: "ink", stroke: "ground", width: 0.3 },
};

/** From the least striking to the most, which is the order of drawing. */
export const roles = /** @type {Role[]} */ (Object.keys(glyphs));

export const clusterColours = 10;
