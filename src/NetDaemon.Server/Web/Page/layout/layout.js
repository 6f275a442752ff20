import { otherEnd } from "../model/topology.js";
import { placeAutomatically } from "./automatic.js";
import { boundsOf, spacingOf } from "./bounds.js";
import { project, westEdgeOf } from "./mercator.js";

/** @import { Node, Topology } from "../model/topology.js" */

// Successive multiples of it never point the same way.
const goldenAngle = Math.PI * (3 - Math.sqrt(5));

/** Gives every node a point. Nodes stay put until the network has grown by a quarter, and is laid out afresh. */
export class Layout {
  /** @type {PageReport["arrangement"]} */ arrangement = "plane";
  bounds = boundsOf([]);
  spacing = 1;
  #west = 0;
  #laidOutSize = 0;
  #guesses = 0;
  #unusedPositions = 0;
  /** What the nodes covered before the first guess. @type {import("./bounds.js").Bounds | undefined} */ #core;

  /** @param {Topology} topology */
  constructor(topology) {
    this.topology = topology;
  }

  update() {
    const { nodes, links, unplaced } = this.topology;
    if (this.arrangement === "automatic") unplaced.forEach((node) => node.position && this.#unusedPositions++);
    const hasGrown = nodes.size + links.size > this.#laidOutSize * 1.25;
    if (hasGrown || this.#unusedPositions > nodes.size / 4) this.#startAfresh();
    if (unplaced.size > 0) this.#placeNew();
    this.#measure();
  }

  #measure() {
    this.bounds = boundsOf(this.topology.nodes.values());
    this.spacing = spacingOf(this.bounds, this.topology.nodes.size);
  }

  #startAfresh() {
    const { nodes, links, unplaced, isSphere } = this.topology;
    const all = [...nodes.values()];
    const positions = all.flatMap((node) => node.position ?? []);
    this.#laidOutSize = nodes.size + links.size;
    [this.#guesses, this.#unusedPositions, this.#core] = [0, 0, undefined];

    // A few positions, or all at one point, say too little about where the rest belong.
    const { width, height } = boundsOf(positions);
    if (positions.length < all.length / 4 || (width + height === 0 && all.length > 1)) {
      this.arrangement = "automatic";
      placeAutomatically(all);
      unplaced.clear();
    } else {
      [this.arrangement, this.#west] = isSphere ? ["map", westEdgeOf(positions)] : ["plane", 0];
      all.forEach((node) => unplaced.add(node));
    }
  }

  #placeNew() {
    const { unplaced } = this.topology;
    for (const node of unplaced) {
      const position = this.arrangement === "automatic" ? undefined : node.position;
      if (!position) [node.x, node.y] = [NaN, NaN];
      else if (this.arrangement === "map") Object.assign(node, project(position, this.#west));
      else [node.x, node.y] = [position.x, -position.y];
      if (position) unplaced.delete(node);
    }

    if (unplaced.size > 0) this.#measure();

    // A set's loop also visits what is added on the way, which makes this a search outwards from the placed nodes.
    const reached = new Set([...unplaced].filter((node) => placedAround(node).length > 0));
    for (const seed of [undefined, ...unplaced]) {
      if (seed && unplaced.has(seed)) reached.add(seed);
      for (const node of reached) {
        this.#guess(node);
        unplaced.delete(node);
        node.links.forEach((link) => unplaced.has(otherEnd(link, node)) && reached.add(otherEnd(link, node)));
      }

      reached.clear();
    }
  }

  /** Puts a node beside its neighbours, or else in rows below the drawing. @param {Node} node */
  #guess(node) {
    const [around, turn, { spacing }] = [placedAround(node), this.#guesses++, this];
    const bounds = (this.#core ??= this.bounds);
    if (around.length === 0) {
      const columns = Math.max(4, Math.floor(bounds.width / spacing));
      node.x = bounds.x + (turn % columns) * spacing;
      node.y = bounds.y + bounds.height + (1 + Math.floor(turn / columns) % columns) * spacing * 0.6;
      return;
    }

    const reach = spacing * (around.length === 1 ? 0.6 : 0.3);
    node.x = around.reduce((sum, { x }) => sum + x, 0) / around.length + reach * Math.cos(turn * goldenAngle);
    node.y = around.reduce((sum, { y }) => sum + y, 0) / around.length + reach * Math.sin(turn * goldenAngle);
  }
}

/** @param {Node} node */
const placedAround = (node) => [...node.links].map((link) => otherEnd(link, node)).filter(({ x }) => !Number.isNaN(x));
