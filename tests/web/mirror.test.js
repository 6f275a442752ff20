import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { Layout } from "../../src/NetDaemon.Server/Web/Page/layout/layout.js";
import { Mirror } from "../../src/NetDaemon.Server/Web/Page/model/mirror.js";
import { survey } from "../../src/NetDaemon.Server/Web/Page/model/survey.js";
import { Daemon as Api } from "../../src/NetDaemon.Server/Web/Page/shared/daemon.js";
import { Daemon } from "./support/daemon.js";
import { capacitated, join, seeded } from "./support/networks.js";

/** Any event among few ids. Many are rejected, which does no harm. */
function randomEvent(random, isMesh) {
  const any = (...choices) => choices[Math.floor(random() * choices.length)];
  const id = () => any("hub", "a", "b", "c", "a~b", "__proto__");
  const cause = () => any("", "", "drain", "duct");
  const causes = () => (random() < 0.1 ? [cause(), cause()] : []);
  const position = () => ({ x: 360 * random() - 180, y: 180 * random() - 90 });
  const node = () => ({
    id: id(), demand: any(undefined, 2), position: isMesh ? position() : any(undefined, position()),
    labels: any({}, { label: id() }), causes: causes(),
  });
  const values = () => ({
    cost: any(undefined, 3), capacity: any(undefined, 7), delay: any(undefined, 2), tags: any([], ["x"]),
    weights: any({}, { loss: 1 }),
  });
  const selector = () => any({ id: `${id()}~${id()}` }, { ends: { a: id(), b: id() } }, { tag: "x" });
  const addLink = () => ({ addLink: { a: id(), b: id(), down: random() < 0.1, causes: causes(), ...values() } });
  const restoreNode = () => ({ restoreNode: { id: id() }, cause: cause() });
  return any(
    { join: { node: node() } }, { join: { node: node() } }, { leave: { id: id() } }, addLink(), addLink(), addLink(),
    { failNode: { id: id() }, cause: cause() }, restoreNode(), restoreNode(), restoreNode(),
    { failLink: selector(), cause: cause() }, { restoreLink: selector(), cause: cause() }, { removeLink: selector() },
    { updateNode: { node: node(), mask: any(undefined, "demand,labels", "position") } },
    { updateLink: { link: { id: `${id()}~${id()}`, ...values() }, mask: any(undefined, "cost,delay", "tags") } },
    { updateTree: { spec: { name: "uplinks", capacitated: { capacity: any(2, 4) } }, mask: "capacitated.capacity" } },
    { updateTree: { spec: { name: "video", bottleneck: { weight: any("", "cost") } }, mask: "bottleneck.weight" } },
    { updateMembers: { tree: "video", [any("addReceivers", "removeReceivers")]: [id()] } });
}

/** All that a mirror holds, in a form that two can be compared by. */
function contentOf({ topology, trees }) {
  const near = (value) => (typeof value === "number" ? +value.toPrecision(9) : value);
  const links = [...topology.links].map(({ id, a, b, down, causes, cost, capacity, delay, tags, weights }) =>
    JSON.stringify([id, [a.id, b.id].sort(), down, causes, near(cost), Number(capacity), near(delay), tags, weights]));
  return {
    nodes: [...topology.nodes.values()]
      .map(({ id, demand, position, labels, down, causes }) => [id, demand, position, labels, down, causes]),
    links: links.sort(),
    trees: [...trees.values()].map((tree) =>
      [tree.lists, new Map([...tree.placements].map(([id, { state, parent, link }]) => [id, [state, parent, link]]))]),
    settings: [...trees.values()].map(({ capacity, weight }) => [capacity, weight]),
  };
}

describe("the page's copy of a network", () => {
  let daemon, allTraits;
  before(async () => {
    daemon = await Daemon.start();
    const script = await (await fetch(`${daemon.address}/shared/traits.js`)).text();
    ({ allTraits } = await import(`data:text/javascript,${encodeURIComponent(script)}`));
  });
  after(() => daemon.stop());

  it("names a tree whose kind it does not know", () => {
    const trees = [{ tree: "new", spec: { name: "new", fromLaterRelease: {} }, changes: [] }];
    assert.throws(
      () => new Mirror({}, allTraits).install("", [{ reset: true, events: [], trees }]),
      /Tree new is of a kind that this page does not know/);
  });

  async function* updatesOf(name) {
    const path = `${daemon.address}/v1/networks/${name}/watch`;
    const stop = new AbortController();
    try {
      const call = { query: { includeEvents: "true", withCauses: "true" }, signal: stop.signal };
      for await (const { updates } of new Api("").stream(path, call)) yield* updates;
    } finally {
      stop.abort();
    }
  }

  for (const [geometry, mesh] of [["GEOMETRY_SPHERE", false], ["GEOMETRY_PLANE", true]]) {
    it(`follows random events to what a snapshot holds, with ${geometry} and mesh ${mesh}`, async () => {
      const video = { createTree: { name: "video", bottleneck: { source: "hub" } } };
      const network = { geometry, mesh };
      const name = await daemon.create([join("hub", 0, 0), capacitated("uplinks", 3, "hub"), video], network);
      const [random, mirror, updates] = [seeded(3), new Mirror(network, allTraits), updatesOf(name)];
      mirror.install("", [(await updates.next()).value]);
      const layout = new Layout(mirror.topology);

      for (let step = 1; step <= 400; step++) {
        const reply = await daemon.open(`networks/${name}/apply`, { events: [randomEvent(random, mesh)] });
        const { revision } = await reply.json();
        while (mirror.cursor.revision !== revision) mirror.install("", [(await updates.next()).value]);

        layout.update();
        const nodes = [...mirror.topology.nodes.values()];
        assert(nodes.every(({ x, y }) => Number.isFinite(x + y)));
        const { clusters } = survey(mirror.topology, mirror.trees.get("uplinks"));
        const served = nodes.filter(({ parent }) => parent).reduce((sum, { demand }) => sum + demand, 0);
        assert.equal(clusters.reduce((sum, { load }) => sum + load, 0), served);
        if (step % 10 > 0) continue;

        const fresh = new Mirror(network, allTraits);
        for await (const snapshot of updatesOf(name)) {
          fresh.install("", [snapshot]);
          break;
        }

        assert.deepEqual(contentOf(mirror), contentOf(fresh));
      }

      await updates.return();
      assert(Number(mirror.cursor.revision) > 100);
    });
  }
});
