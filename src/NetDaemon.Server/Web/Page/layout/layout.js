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
  /** What it was last laid out from. The same oldest nodes and links give the same drawing. @type {Extent} */
  extent = { nodes: 0, links: 0 };
  #west = 0;
  #guesses = 0;
  #unusedPositions = 0;
  /** What the nodes covered before the first guess. @type {import("./bounds.js").Bounds | undefined} */ #core;

  /** @param {Topology} topology @param {Extent} [recalled] That of an earlier drawing, to draw it again. */
  constructor(topology, recalled) {
    /** @type {Topology} */
    this.topology = topology;
    if (recalled && !this.#hasOutgrown(recalled)) this.#startAfresh(recalled);
  }

  update() {
    const { nodes, links, unplaced } = this.topology;
    if (this.arrangement === "automatic") unplaced.forEach((node) => node.position && this.#unusedPositions++);
    const isDue = this.#hasOutgrown(this.extent) || this.#unusedPositions > nodes.size / 4;
    if (isDue) this.#startAfresh({ nodes: nodes.size, links: links.size });
    if (unplaced.size > 0) this.#placeNew();
    this.#measure();
  }

  /** Whether a node stands where it does only by this layout's choice. @param {Node} node */
  hasChosenFor = (node) => this.arrangement === "automatic" || !node.position;

  /** @param {Extent} extent */
  #hasOutgrown({ nodes, links }) {
    return this.topology.nodes.size + this.topology.links.size > (nodes + links) * 1.25;
  }

  #measure() {
    this.bounds = boundsOf(this.topology.nodes.values());
    this.spacing = spacingOf(this.bounds, this.topology.nodes.size);
  }

  /** @param {Extent} extent */
  #startAfresh(extent) {
    const { nodes, links, unplaced, isSphere } = this.topology;
    const all = [...nodes.values()];
    const positions = all.flatMap((node) => node.position ?? []);
    this.extent = { nodes: Math.min(extent.nodes, nodes.size), links: Math.min(extent.links, links.size) };
    [this.#guesses, this.#unusedPositions, this.#core] = [0, 0, undefined];

    // A few positions, or all at one point, say too little about where the rest belong.
    const { width, height } = boundsOf(positions);
    if (positions.length < all.length / 4 || (width + height === 0 && all.length > 1)) {
      this.arrangement = "automatic";
      const oldest = all.slice(0, extent.nodes);
      placeAutomatically(oldest, [...links].slice(0, extent.links));
      oldest.forEach((node) => unplaced.delete(node));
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
