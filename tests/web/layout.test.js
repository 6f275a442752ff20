import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Layout } from "../../src/NetDaemon.Server/Web/Page/layout/layout.js";
import { implicitLink, Topology } from "../../src/NetDaemon.Server/Web/Page/model/topology.js";
import { addressOf, readAddress } from "../../src/NetDaemon.Server/Web/Page/ui/address.js";

/** Lays out nodes with these positions, and these links between their indexes. */
function laidOut(positions, links, geometry = "GEOMETRY_PLANE", extent = undefined) {
  const topology = new Topology({ geometry });
  positions.forEach((position, id) => topology.addNode({ id: `${id}`, position, labels: {} }));
  links.forEach(([a, b]) => topology.addLink(implicitLink(topology.node(`${a}`), topology.node(`${b}`))));
  const layout = new Layout(topology, extent);
  layout.update();
  return Object.assign([...topology.nodes.values()], { topology, layout });
}

const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

describe("the layout", () => {
  for (const side of [6, 40]) {
    it(`unfolds a grid of ${side} by ${side} that has no positions`, () => {
      const ids = [...Array(side * side).keys()];
      const links = ids.flatMap((id) => [[id, id % side < side - 1 ? id + 1 : -1], [id, id + side]])
        .filter(([, b]) => b in ids);

      const nodes = laidOut(ids.map(() => undefined), links);

      assert(links.every(([a, b]) => apart(nodes[a], nodes[b]) < 2.5));
      assert(apart(nodes[0], nodes.at(-1)) > 1.3 * side && apart(nodes[side - 1], nodes.at(-side)) > 1.3 * side);
    });
  }

  it("makes an earlier drawing again, after further nodes have joined", () => {
    const links = Array.from({ length: 39 }, (_, at) => [at + 1, Math.floor(at / 2)]);
    const earlier = laidOut(Array(40).fill(undefined), links);

    const later = laidOut(Array(41).fill(undefined), [...links, [40, 3], [40, 39]], undefined, earlier.layout.extent);

    assert(earlier.every((node) => apart(node, later[node.id]) === 0));
    assert(apart(later[40], later[3]) < apart(later[39], later[3]) + 1);
  });

  it("keeps separate parts and lone nodes apart", () => {
    const nodes = laidOut(Array(12).fill(undefined), [[0, 1], [1, 2], [2, 0], [3, 4], [5, 6], [6, 7]]);

    assert(nodes.every((a) => nodes.every((b) => a === b || apart(a, b) > 0.8)));
  });

  it("puts a node without a position near its neighbour", () => {
    const nodes = laidOut([{ x: 0, y: 0 }, { x: 100, y: 0 }, { x: 0, y: 100 }, undefined], [[1, 3]]);

    assert(apart(nodes[3], nodes[1]) > 0 && apart(nodes[3], nodes[1]) < apart(nodes[3], nodes[0]));
  });

  it("turns to positions that are given later", () => {
    const nodes = laidOut(Array(8).fill(undefined), []);
    for (const node of nodes) {
      nodes.topology.unplaced.add(Object.assign(node, { position: { x: +node.id, y: 5 } }));
      nodes.layout.update();
    }

    assert(nodes.every(({ id, x, y }) => x === +id && y === -5));
  });

  it("keeps a network across the date line together, and a pole on the map", () => {
    const positions = [{ x: 178, y: -18 }, { x: -172, y: -14 }, { x: 180, y: 90 }];

    const [fiji, samoa, pole] = laidOut(positions, [], "GEOMETRY_SPHERE");

    assert.equal(samoa.x - fiji.x, 10);
    assert(Number.isFinite(pole.y) && pole.y < samoa.y);
  });
});

describe("an address", () => {
  it("brings any id and camera back", () => {
    const place = { ...readAddress("").place, network: "n", node: "a&b=c #+%41/é", whatif: "1" };
    for (const [camera, landmark] of [
      [{ x: -12.25, y: 3, scale: 40 }, { node: "a_b&c", x: -12, y: 3.5, nodes: 9, links: 0 }],
      [{ x: 1e150, y: 0, scale: 1e-148 }], [],
    ]) {
      assert.deepEqual(readAddress(addressOf(place, { camera, landmark })), { place, view: { camera, landmark } });
    }
  });
});
