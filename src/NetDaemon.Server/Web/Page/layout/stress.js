/** @import { Node } from "../model/topology.js" */
/** @typedef {{ a: Int32Array, b: Int32Array, hops: Int32Array }} Pairs */

const rounds = 30;
const landmarkCount = 24;
const pairBudget = 400_000;

/**
 * Places connected nodes so that their distances come near their hop counts, by stochastic gradient descent on the
 * stress. A small part uses all pairs. A large one pairs each node with its nearest and with a few landmarks, so the
 * time is linear. The same nodes in the same order get the same drawing.
 * @param {Node[]} nodes @param {(node: Node) => Node[]} neighboursOf
 */
export function placeByStress(nodes, neighboursOf) {
  const indexOf = new Map(nodes.map((node, index) => [node, index]));
  const neighbours = nodes.map((node) => neighboursOf(node).map((next) => indexOf.get(next) ?? 0));
  const [count, random, search] = [nodes.length, seededRandom(), searcher(neighbours)];
  const landmarks = landmarksOf(count, search);
  const near = Math.min(count - 1, Math.max(10, Math.floor(pairBudget / count)));
  const pairs = pairsOf(count, near, search, random);

  const start = (/** @type {number} */ one, /** @type {number} */ other) => Float64Array.from(nodes, (_, index) =>
    landmarks[one].hops[index] - landmarks[other].hops[index] + random());
  const [x, y] = [start(1, 2), start(3, 4)];

  /** @param {number} a @param {number} b @param {number} hops @param {number} share @param {number} yielding */
  function settle(a, b, hops, share, yielding) {
    const [dx, dy] = [x[a] - x[b], y[a] - y[b]];
    const pull = Math.min(share, 1) * (1 - hops / (Math.sqrt(dx * dx + dy * dy) || 1));
    x[a] -= dx * pull * (1 - yielding);
    y[a] -= dy * pull * (1 - yielding);
    x[b] += dx * pull * yielding;
    y[b] += dy * pull * yielding;
  }

  const widest = landmarks[1].hops[landmarks[2].node] ** 2 + 1;
  for (let round = 0; round < rounds; round++) {
    const step = widest * (0.05 / widest) ** (round / (rounds - 1));
    for (let node = 0; near < count - 1 && node < count; node++) {
      for (let turn = 0, first = Math.floor(random() * landmarkCount); turn < landmarkCount; turn++) {
        // A landmark stands for the many nodes around it, so it weighs more than one pair, and does not give way.
        const { node: landmark, hops } = landmarks[(first + turn) % landmarkCount];
        if (hops[node] > 0) settle(node, landmark, hops[node], step / hops[node], 0);
      }
    }

    pairs.hops.forEach((hops, pair) => settle(pairs.a[pair], pairs.b[pair], hops, step / (hops * hops), 0.5));
  }

  nodes.forEach((node, index) => Object.assign(node, { x: x[index], y: y[index] }));
}

function seededRandom() {
  let state = 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** Makes a breadth-first search that visits at most so many nodes beside its start. @param {number[][]} neighbours */
function searcher(neighbours) {
  const [queue, hops] = [new Int32Array(neighbours.length), new Int32Array(neighbours.length).fill(-1)];
  /** @param {number} start @param {number} most @param {(node: number, hops: number) => void} visit */
  return (start, most, visit) => {
    let size = 1;
    [queue[0], hops[start]] = [start, 0];
    for (let head = 0; head < size && size <= most; head++) {
      for (const next of neighbours[queue[head]]) {
        if (size > most) break;
        if (hops[next] < 0) visit((queue[size++] = next), (hops[next] = hops[queue[head]] + 1));
      }
    }

    queue.subarray(0, size).forEach((node) => (hops[node] = -1));
  };
}

/** Each is the node farthest from those before. @param {number} count @param {ReturnType<typeof searcher>} search */
function landmarksOf(count, search) {
  const nearest = new Int32Array(count).fill(count);
  return Array.from({ length: landmarkCount }, () => {
    const node = nearest.reduce((best, hops, index) => (hops > nearest[best] ? index : best), 0);
    const hops = new Int32Array(count);
    search(node, count, (other, distance) => (hops[other] = distance));
    hops.forEach((distance, other) => (nearest[other] = Math.min(nearest[other], distance)));
    return { node, hops };
  });
}

/**
 * Each node with its nearest, shuffled as they are found.
 * @param {number} count @param {number} near @param {ReturnType<typeof searcher>} search @param {() => number} random
 * @returns {Pairs}
 */
function pairsOf(count, near, search, random) {
  const [a, b, hops] = [0, 1, 2].map(() => new Int32Array(count * near));
  let size = 0;
  for (let node = 0; node < count; node++) {
    search(node, near, (other, distance) => {
      const slot = Math.floor(random() * (size + 1));
      [a[size], b[size], hops[size]] = [a[slot], b[slot], hops[slot]];
      [a[slot], b[slot], hops[slot]] = [node, other, distance];
      size++;
    });
  }

  return { a, b, hops };
}
