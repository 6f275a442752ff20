"""Prints a node's path to the root of a tree, at each revision. Usage: follow.py ADDRESS NETWORK TREE NODE"""

import json
import sys
from urllib.parse import urlencode
from urllib.request import urlopen

address, network, tree, node = sys.argv[1:]
parents = {}  # The attached nodes. A root's parent is "".
is_first_part = True

for line in urlopen(f"{address}/v1/networks/{network}/watch?{urlencode({'trees': tree})}"):
    message = json.loads(line)
    if "error" in message:
        sys.exit(message["error"]["message"])

    for update in message["updates"]:
        if update["reset"] and is_first_part:
            parents.clear()
        for delta in update["trees"]:
            if delta["deleted"] or "spec" in delta:
                parents.clear()
            for change in delta["changes"]:
                if change["state"] == "PLACEMENT_STATE_ATTACHED":
                    parents[change["node"]] = change["parent"]
                else:
                    parents.pop(change["node"], None)

        # A large revision comes in parts, and the tree is whole only after the last.
        is_first_part = not update["more"]
        if update["more"] or update["heartbeat"]:
            continue

        path = [node]
        while parents.get(path[-1]):
            path.append(parents[path[-1]])
        print(f"revision {update['revision']}:", " -> ".join(path) if node in parents else "not attached", flush=True)
