// Works the TypeScript client for the conformance suite; Driver.cs describes the lines.
import { createInterface } from "node:readline";
import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { Client, v1 } from "netd-client";

const [patience, silence, window, token, caFile, certificateFile, keyFile, ...addresses] =
  process.argv.slice(2).map((word) => word || undefined);
const identity = { token, caFile, certificateFile, keyFile };
const client = new Client(addresses, { patienceMs: 1000 * patience, silenceMs: 1000 * silence, ...identity });
const calls = { ...client.networks, ...client.queries, ...client.routes, ...client.agents };
calls.computeTree = (request) => client.computeTree(request);

function reply(id, word, schema, message) {
  console.log(id, word, Buffer.from(toBinary(schema, create(schema, message))).toString("base64"));
}

async function watch(id, mirror) {
  for await (const { reset } of mirror.follow()) {
    const trees = [...mirror.trees.values()].map(({ spec, summary, placements }) => {
      return { spec, summary, changes: [...placements.values()] };
    });
    reply(id, "ok", v1.UpdateSchema, { revision: mirror.cursor.revision, reset, trees, ownLinks: mirror.ownLinks });
  }
}

let writer, mirror;
const ask = async (question, { tree, node }) => ({ placements: mirror.trees.get(tree)[question](node) });
Object.assign(calls, {
  pause: async (request) => void (await client.mirror(request).follow().next()),
  close: async () => client.close(),
  hurry: (request) => client.queries.capacity(request, { signal: AbortSignal.timeout(100) }),
  children: (request) => ask("children", request),
  way: (request) => ask("wayToRoot", request),
});
const messages = { Pause: "Watch", Close: "Watch", Hurry: "Capacity", Children: "WayToRoot", Way: "WayToRoot" };

for await (const line of createInterface({ input: process.stdin })) {
  const [id, rpc, encoded] = line.split(" ");
  const kind = messages[rpc] ?? rpc;
  const request = fromBinary(v1[`${kind}RequestSchema`], Buffer.from(encoded, "base64"));
  let work;
  if (rpc === "Apply") {
    writer ??= client.writer(request.network, { window: Number(window) });
    work = (await writer.send(request)).answer;
  } else if (rpc === "Watch") {
    work = watch(id, (mirror = client.mirror(request)));
  } else {
    work = calls[rpc[0].toLowerCase() + rpc.slice(1)](request);
  }
  work.then(
    (response) => reply(id, "ok", v1[`${kind}ResponseSchema`], response),
    ({ name, code, message, eventIndex }) => {
      reply(id, name.replace(/Error$/, ""), v1.RejectionSchema, { code: Number(code) || 0, message, eventIndex });
    },
  );
}
process.exit();
