import { makeEvent } from "./events.js";
import { Topology } from "./topology.js";
import { Tree } from "./tree.js";

/** A copy of one network. It takes whole updates only, so it always stands at some revision. */
export class Mirror {
  /** @type {Map<string, Tree>} */ trees = new Map();
  /** Missing until the first snapshot. @type {Api.Cursor | undefined} */ cursor;

  /** @param {Api.Network} network @param {Api.Traits[]} allTraits */
  constructor(network, allTraits) {
    this.allTraits = allTraits;
    this.network = network;
    this.topology = new Topology(network);
  }

  /** @param {string} history @param {Api.Update[]} parts */
  install(history, parts) {
    const earlier = history === this.cursor?.history ? this.trees : new Map();
    if (parts[0].reset) [this.topology, this.trees] = [new Topology(this.network), new Map()];

    for (const { events, trees } of parts) {
      for (const event of events) makeEvent(this.topology, event);
      for (const delta of trees) {
        // A new snapshot does not wipe the charts.
        const samples = parts[0].reset ? earlier.get(delta.tree)?.figures.samples : undefined;
        if (delta.spec) this.trees.set(delta.tree, new Tree(delta.spec, samples ?? [], this.allTraits));
        else if (delta.deleted) this.trees.delete(delta.tree);
        this.trees.get(delta.tree)?.install(delta, Number(parts[0].revision));
      }
    }

    this.cursor = { history, revision: parts[0].revision };
  }
}
