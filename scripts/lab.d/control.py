"""The daemon and the agents, as an operator meets them: through `netd` and HTTP."""

from __future__ import annotations

import http.client
import json
import os
import re
import signal
import subprocess
import threading
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any, TypeVar

from namespaces import LabError, inside, run_in
from plan import DAEMON, FEEDS, LINKS, NETWORK, ROUTERS, Link, agent_config, events
from wiring import MANAGEMENT

T = TypeVar("T")

_PATIENCE = 60
_HTTP_PORT = 7412
_SERVER = ["--server", f"http://{DAEMON}:7411"]

# Each router would have cores of its own. Here, an idle thread that spins takes one from a router that has work.
_SHARING_CORES = {"DOTNET_ThreadPool_UnfairSemaphoreSpinLimit": "0", "DOTNET_TieredPGO": "0"}

# So would the threads on which twelve agents compile their busy methods a second time, all after the same cut.
_COMPILING_ONCE = ["env", "DOTNET_TieredCompilation=0"]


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
        self._causes: set[tuple[str, str]] = set()
        self.agents: dict[str, subprocess.Popen[bytes]] = {}

        self.start_daemon()
        run_in(MANAGEMENT, *self._netd, "network", "create", NETWORK, *_SERVER)
        self.apply(*events())
        threading.Thread(target=self._follow, daemon=True).start()
        for router in ROUTERS:
            self._write_config(router, all_channels=False, bfd=None)
            self.start_agent(router)
        ports = 2 * len(LINKS)
        until("each port is reported", lambda: sum(self.log(each).count(" is up") for each in ROUTERS) >= ports)

    def start_daemon(self) -> None:
        starts = self.log("daemon").count("listening")
        options = ["--data", str(self._folder / "data"), "--listen", f"{DAEMON}:7411", "--insecure"]
        options += ["--http", f"{DAEMON}:{_HTTP_PORT}"]
        self.daemon = self._start(MANAGEMENT, "daemon", "serve", *options)
        until("the daemon listens", lambda: self.log("daemon").count("listening") > starts)

    def start_agent(self, router: str) -> None:
        options = ["--node", router, "--config", str(self._folder / f"{router}.json"), "--hold-down", "0.5"]
        self.agents[router] = self._start(router, router, "agent", "-n", NETWORK, *options, *_SERVER)

    def ask(self, *command: str, given: str = "") -> Any:
        return json.loads(run_in(MANAGEMENT, *self._netd, *command, "-n", NETWORK, "--json", *_SERVER, given=given))

    def await_installed(self) -> bool:
        """Says whether every tree is followed."""
        answer = self._post("await-installed", {"seconds": _PATIENCE})
        if not answer["installed"]:
            raise LabError(f"revision {answer['revision']} is not installed: {answer['pending']}")
        return not answer["unfollowed"]

    def apply(self, *changes: dict[str, Any]) -> None:
        if "rejection" in (answer := self._post("apply", {"events": changes})):
            raise LabError(f"the daemon refuses: {answer}")

    def reload(self, routers: list[str], all_channels: bool = False, bfd: Link | None = None) -> None:
        for router in routers:
            self._write_config(router, all_channels, bfd)
        self.await_line(routers, "reloaded", lambda router: self.agents[router].send_signal(signal.SIGHUP))

    def await_line(self, routers: list[str], line: str, after: Callable[[str], object]) -> None:
        """Does something for each router, and waits until each agent has logged a line once more."""
        before = {router: self.log(router).count(line) for router in routers}
        for router in routers:
            after(router)
        until(f'{routers} log "{line}"', lambda: all(self.log(each).count(line) > before[each] for each in routers))

    def await_report(self, link: Link, end: str, state: str, after: Callable[[str], object]) -> None:
        self.await_line([end], f"netd: {link.interface(end)} is {state}", after)

    def is_down(self, link: Link) -> bool:
        with self._lock:
            return any(held == link.id for held, _ in self._causes)

    def parents(self, tree: str) -> dict[str, Link]:
        """Each attached router's link to its parent."""
        by_id = {link.id: link for link in LINKS}
        with self._lock:
            placements = self._placements.get(tree, {})
            return {node: by_id[held["link"]] for node, held in placements.items() if "link" in held}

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

    def _write_config(self, router: str, all_channels: bool, bfd: Link | None) -> None:
        (self._folder / f"{router}.json").write_text(json.dumps(agent_config(router, all_channels, bfd)))

    def _post(self, call: str, body: dict[str, Any]) -> Any:
        """Starting `netd` for each call would take the cores from the routers."""
        with inside(MANAGEMENT), closing(http.client.HTTPConnection(DAEMON, _HTTP_PORT)) as connection:
            headers = {"Content-Type": "application/json"}
            connection.request("POST", f"/v1/networks/{NETWORK}/{call}", json.dumps(body), headers)
            response = connection.getresponse()
            if response.status != http.HTTPStatus.OK:
                raise LabError(f"{call} failed: {response.read().decode()}")
            return json.load(response)

    def _start(self, namespace: str, name: str, *command: str) -> subprocess.Popen[bytes]:
        program = [*(_COMPILING_ONCE if name in ROUTERS else []), *self._netd]
        with inside(namespace), open(self._folder / f"{name}.log", "a") as log:
            return subprocess.Popen([*program, *command], stdin=subprocess.DEVNULL, stdout=log, stderr=log)

    def _follow(self) -> None:
        trees = [f"--tree={tree}" for tree in ("uplink", "video", *FEEDS)]
        command = [*self._netd, "watch", "-n", NETWORK, *trees, "--events", "--json"]
        with inside(MANAGEMENT):
            watch = subprocess.Popen([*command, *_SERVER], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        for update in map(json.loads, watch.stdout or []):
            with self._lock:
                for delta in update.get("trees", []):
                    changes = {change["node"]: change for change in delta.get("changes", [])}
                    self._placements.setdefault(delta["tree"], {}).update(changes)
                for event in update.get("events", []):
                    if "failLink" in event:
                        self._causes.add((event["failLink"]["id"], event.get("cause", "")))
                    elif "restoreLink" in event:
                        self._causes.discard((event["restoreLink"]["id"], event.get("cause", "")))
