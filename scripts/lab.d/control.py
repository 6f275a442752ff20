"""The daemon and the agents, as an operator meets them: through `netd`."""

from __future__ import annotations

import json
import os
import re
import subprocess
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from namespaces import LabError, inside, run_in
from plan import DAEMON, LINKS, NETWORK, ROUTERS, Link, agent_config, events
from wiring import MANAGEMENT

T = TypeVar("T")

_PATIENCE = 60
_SERVER = ["--server", f"http://{DAEMON}:7411"]

# Each router would have cores of its own. Here, an idle thread that spins takes one from a router that has work.
_SHARING_CORES = {"DOTNET_ThreadPool_UnfairSemaphoreSpinLimit": "0", "DOTNET_TieredPGO": "0"}


def until(what: str, result: Callable[[], T | None]) -> T:
    deadline = time.monotonic() + _PATIENCE
    while not (found := result()):
        if time.monotonic() > deadline:
            raise LabError(f"after {_PATIENCE} s it is still not so that {what}")
        time.sleep(0.01)
    return found


class Control:
    def __init__(self, netd: str, folder: Path) -> None:
        os.environ.update(_SHARING_CORES)
        self._netd = ["dotnet", netd]
        self._folder = folder
        self._lock = threading.Lock()
        self._placements: dict[str, dict[str, dict[str, str]]] = {}
        self.down: set[str] = set()
        self.agents: dict[str, subprocess.Popen[bytes]] = {}

        self.start_daemon()
        run_in(MANAGEMENT, *self._netd, "network", "create", NETWORK, *_SERVER)
        self.ask("apply", "--atomic", given="\n".join(map(json.dumps, events())))
        threading.Thread(target=self._follow, daemon=True).start()
        for router in ROUTERS:
            (folder / f"{router}.json").write_text(json.dumps(agent_config(router)))
            self.start_agent(router)

    def start_daemon(self) -> None:
        starts = self.log("daemon").count("listening")
        options = ["--data", str(self._folder / "data"), "--listen", f"{DAEMON}:7411", "--insecure"]
        self.daemon = self._start(MANAGEMENT, "daemon", "serve", *options)
        until("the daemon listens", lambda: self.log("daemon").count("listening") > starts)

    def start_agent(self, router: str) -> None:
        options = ["--node", router, "--config", str(self._folder / f"{router}.json"), "--hold-down", "0.5"]
        self.agents[router] = self._start(router, router, "agent", "-n", NETWORK, *options, *_SERVER)

    def ask(self, *command: str, given: str = "") -> Any:
        return json.loads(run_in(MANAGEMENT, *self._netd, *command, "-n", NETWORK, "--json", *_SERVER, given=given))

    def await_installed(self) -> None:
        self.ask("status", "--wait", str(_PATIENCE))

    def parents(self, tree: str) -> dict[str, Link]:
        """Each attached router's link to its parent."""
        by_id = {link.id: link for link in LINKS}
        with self._lock:
            return {node: by_id[held["link"]] for node, held in self._placements[tree].items() if "link" in held}

    def log(self, name: str) -> str:
        file = self._folder / f"{name}.log"
        return file.read_text() if file.exists() else ""

    def installs(self) -> dict[tuple[str, int], float]:
        """The milliseconds that each agent's kernel took for each revision."""
        return {
            (router, int(revision)): float(milliseconds)
            for router in ROUTERS
            for revision, milliseconds in re.findall(r"installed revision (\d+) in ([\d.]+) ms", self.log(router))
        }

    def _start(self, namespace: str, name: str, *command: str) -> subprocess.Popen[bytes]:
        with inside(namespace), open(self._folder / f"{name}.log", "a") as log:
            return subprocess.Popen([*self._netd, *command], stdin=subprocess.DEVNULL, stdout=log, stderr=log)

    def _follow(self) -> None:
        command = [*self._netd, "watch", "-n", NETWORK, "--events", "--json", *_SERVER]
        with inside(MANAGEMENT):
            watch = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        for update in map(json.loads, watch.stdout or []):
            with self._lock:
                for delta in update.get("trees", []):
                    changes = {change["node"]: change for change in delta.get("changes", [])}
                    self._placements.setdefault(delta["tree"], {}).update(changes)
            for event in update.get("events", []):
                if "failLink" in event:
                    self.down.add(event["failLink"]["id"])
                elif "restoreLink" in event:
                    self.down.discard(event["restoreLink"]["id"])
