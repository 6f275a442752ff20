// Builds a small network, fails a link, and follows the repair. The arguments are the daemon's addresses.
import { Client, FailedPreconditionError } from "netd-client";

const client = new Client(process.argv.slice(2));
await client.networks.createNetwork({ network: { name: "example" } });

const writer = client.writer("example");
const feeder = { name: "feeder", kind: { case: "capacitated", value: { roots: ["hub"], capacity: 8 } } };
await writer.apply(
  { kind: { case: "join", value: { node: { id: "hub" } } } },
  { kind: { case: "join", value: { node: { id: "mill" } } } },
  { kind: { case: "addLink", value: { id: "fibre", a: "hub", b: "mill", cost: 1, capacity: 100 } } },
  { kind: { case: "addLink", value: { id: "radio", a: "hub", b: "mill", cost: 5, capacity: 10 } } },
  { kind: { case: "createTree", value: feeder } },
);

const mirror = client.mirror({ network: "example" });
for await (const update of mirror.follow()) {
  console.log(`revision ${update.revision}: mill uses ${mirror.trees.get("feeder").placements.get("mill").link}`);
  if (!update.reset) {
    break;
  }
  await writer.apply({ kind: { case: "failLink", value: { by: { case: "id", value: "fibre" } } } });
}

const widest = await client.queries.capacity({ network: "example", pairs: [{ a: "hub", b: "mill" }] });
console.log(`capacity ${widest.answers[0].value}`);

try {
  await writer.apply({ kind: { case: "leave", value: { id: "hub" } } });
} catch (error) {
  if (!(error instanceof FailedPreconditionError)) {
    throw error;
  }
  console.log("the only root cannot leave");
}

await writer.close();
await client.networks.deleteNetwork({ name: "example" });
client.close();
