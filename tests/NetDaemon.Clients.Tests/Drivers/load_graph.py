"""Loads NetworkX graphs with the Python client, and prints what the daemon then holds."""

import asyncio
import sys

from netd_client import Client, InvalidArgumentError, v1

try:
    import networkx
except ImportError:
    print("no networkx")
    sys.exit()


async def main(address, name):
    graph = networkx.MultiDiGraph()
    graph.add_node(1, pos=(3, 4), demand=2, city="Ulm")
    graph.add_edge(1, "b", weight=7, capacity=10, tags="fibre", risk=0.5)
    graph.add_edge(1, "b", id="spare", cost=0, weight=9)
    long = networkx.path_graph(1500)
    async with Client(address) as client:
        await client.load_networkx(name, graph, weights=["risk"])
        node = (await client.list_nodes(v1.ListNodesRequest(network=name))).nodes[0]
        print(node.id, node.position.x, node.position.y, node.demand, dict(node.labels))
        for link in (await client.list_links(v1.ListLinksRequest(network=name))).links:
            print(link.id, link.directed, link.cost, link.capacity == 10, list(link.tags), dict(link.weights))

        long.edges[0, 1]["weight"] = -1
        try:
            await client.load_networkx(f"{name}-long", long)
        except InvalidArgumentError as error:
            print("refused at", error.event_index)
        long.edges[0, 1]["weight"] = 1
        status = await client.load_networkx(f"{name}-long", long)
        print(status.nodes, status.links)


asyncio.run(main(*sys.argv[1:]))
