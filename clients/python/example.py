"""Builds a small network, fails a link, and follows the repair. The arguments are the daemon's addresses."""

import asyncio
import sys

from netd_client import Client, FailedPreconditionError, v1


async def main() -> None:
    async with Client(*sys.argv[1:]) as client, client.writer("example") as writer:
        await client.create_network(v1.CreateNetworkRequest(network=v1.Network(name="example")))
        await writer.apply(
            v1.Event(join=v1.Join(node=v1.Node(id="hub"))),
            v1.Event(join=v1.Join(node=v1.Node(id="mill"))),
            v1.Event(add_link=v1.Link(id="fibre", a="hub", b="mill", cost=1, capacity=100)),
            v1.Event(add_link=v1.Link(id="radio", a="hub", b="mill", cost=5, capacity=10)),
            v1.Event(create_tree=v1.TreeSpec(name="feeder", capacitated=v1.CapacitatedTree(roots=["hub"], capacity=8))),
        )

        mirror = client.mirror(v1.WatchRequest(network="example"))
        async for update in mirror.follow():
            print(f"revision {update.revision}: mill uses {mirror.trees['feeder'].placements['mill'].link}")
            if not update.reset:
                break
            await writer.apply(v1.Event(fail_link=v1.LinkSelector(id="fibre")))

        widest = await client.capacity(v1.CapacityRequest(network="example", pairs=[v1.NodePair(a="hub", b="mill")]))
        print(f"capacity {widest.answers[0].value:g}")

        try:
            await writer.apply(v1.Event(leave=v1.NodeSelector(id="hub")))
        except FailedPreconditionError:
            print("the only root cannot leave")

        await client.delete_network(v1.DeleteNetworkRequest(name="example"))


asyncio.run(main())
