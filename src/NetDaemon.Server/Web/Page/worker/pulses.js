const mostPulses = 200;
const keptMs = 3000;

/** The nodes that have just joined, come back or moved. */
export class Pulses {
  /** By node; a pulse has no time until it is first shown. @type {Map<string, number | undefined>} */
  #times = new Map();

  /** @param {import("./log.js").Revision} revision @param {string} tree The chosen one. */
  add({ events, deltas }, tree) {
    const changes = deltas.find((delta) => delta.tree === tree)?.changes ?? [];
    const touched = events.slice(-mostPulses).flatMap((event) => event.join?.node ?? event.restoreNode ?? []);
    for (const id of [...touched.map(({ id }) => id), ...changes.slice(-mostPulses).map(({ node }) => node)]) {
      this.#times.delete(id);
      this.#times.set(id, undefined);
    }

    for (const oldest of this.#times.keys()) {
      if (this.#times.size <= mostPulses) break;
      this.#times.delete(oldest);
    }
  }

  /** @param {import("../model/topology.js").Topology} topology @returns {Pulse[]} */
  in(topology) {
    const now = Date.now();
    return [...this.#times].flatMap(([id, time = now]) => {
      const node = topology.nodes.get(id);
      if (!node || now - time > keptMs) {
        this.#times.delete(id);
        return [];
      }

      this.#times.set(id, time);
      const parent = node.parent && Math.abs(node.parent.x - node.x) < (topology.isSphere ? 180 : Infinity)
        ? { x: node.parent.x, y: node.parent.y }
        : undefined;
      return { at: { x: node.x, y: node.y }, parent, time };
    });
  }
}
