"""Works the Python client for the conformance suite; Driver.cs describes the lines."""

import asyncio
import base64
import re
import sys

from netd_client import Client, NetdError, v1

REQUESTS = {"Pause": "Watch", "Close": "Watch", "Hurry": "Capacity", "Children": "WayToRoot", "Way": "WayToRoot"}


def reply(command_id, word, message):
    print(command_id, word, base64.b64encode(message.SerializeToString()).decode(), flush=True)


async def answer(command_id, work):
    try:
        reply(command_id, "ok", await work)
    except (Exception, asyncio.CancelledError) as error:
        details = v1.Rejection(message=repr(error))
        if isinstance(error, NetdError):
            index = getattr(error, "event_index", None)
            details = v1.Rejection(code=error.code.value[0], message=str(error), event_index=index)
        reply(command_id, type(error).__name__.removesuffix("Error"), details)


async def watch(command_id, mirror):
    async for update in mirror.follow():
        trees = [
            v1.TreeDelta(spec=tree.spec, summary=tree.summary, changes=tree.placements.values())
            for tree in mirror.trees.values()
        ]
        held = v1.Update(revision=mirror.cursor.revision, reset=update.reset, trees=trees, own_links=mirror.own_links)
        reply(command_id, "ok", held)


async def pause(updates):
    return await anext(updates)


async def ask(mirror, question, about):
    tree = mirror.trees[about.tree]
    return v1.WayToRootResponse(placements=(tree.way_to_root if question == "Way" else tree.children)(about.node))


async def close(client):
    await client.close()
    left = [task for task in asyncio.all_tasks() if "netd_client" in repr(task.get_coro().cr_code)]
    assert not left, left
    return v1.Update()


async def main(patience, silence, window, token, ca, certificate, key, *addresses):
    identity = {"token": token or None, "ca_file": ca, "certificate_file": certificate, "key_file": key}
    client = Client(*addresses, patience=int(patience), silence=int(silence), **identity)
    writer, mirror, paused, tasks = None, None, [], []
    while line := await asyncio.to_thread(sys.stdin.readline):
        command_id, rpc, encoded = line.split(" ")
        request = getattr(v1, f"{REQUESTS.get(rpc, rpc)}Request").FromString(base64.b64decode(encoded))
        if rpc == "Apply":
            writer = writer or client.writer(request.network, window=int(window))
            work = await writer.send(request)
        elif rpc == "Watch":
            work = watch(command_id, mirror := client.mirror(request))
        elif rpc == "Pause":
            paused.append(client.mirror(request).follow())
            work = pause(paused[-1])
        elif rpc in ("Children", "Way"):
            work = ask(mirror, rpc, request)
        elif rpc == "Hurry":
            work = asyncio.wait_for(client.capacity(request), 0.1)
        elif rpc == "Close":
            work = close(client)
        elif rpc == "ListNetworks":
            work = client.list_networks()
        else:
            work = getattr(client, re.sub("(?<!^)([A-Z])", r"_\1", rpc).lower())(request)
        tasks.append(asyncio.create_task(answer(command_id, work)))


asyncio.run(main(*sys.argv[1:]))
