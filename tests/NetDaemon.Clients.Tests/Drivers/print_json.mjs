// Prints a response as JSON, in the way that the TypeScript client's README shows.
import { toJsonString } from "@bufbuild/protobuf";
import { Client, v1 } from "netd-client";

const [address, network] = process.argv.slice(2);
const client = new Client(address);
console.log(toJsonString(v1.ListTreesResponseSchema, await client.state.listTrees({ network })));
client.close();
