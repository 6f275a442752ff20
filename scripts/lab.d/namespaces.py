"""Runs commands and opens sockets in the lab's network namespaces."""

from __future__ import annotations

import ctypes
import os
import socket
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager

_CLONE_NEWNET = 0x40000000
_libc = ctypes.CDLL(None, use_errno=True)


class LabError(Exception):
    """Something that must hold did not."""


@contextmanager
def inside(namespace: str) -> Iterator[None]:
    """Moves the calling thread. Sockets and processes stay where they were made."""
    with open("/proc/thread-self/ns/net") as home, open(f"/run/netns/{namespace}") as away:
        _enter(away.fileno())
        try:
            yield
        finally:
            _enter(home.fileno())


def run(*command: str, given: str = "") -> str:
    result = subprocess.run(command, input=given, capture_output=True, text=True, timeout=120)
    if result.returncode != 0:
        raise LabError(f"`{' '.join(command)}` failed: {result.stderr.strip()}")
    return result.stdout


def run_in(namespace: str, *command: str, given: str = "") -> str:
    with inside(namespace):
        return run(*command, given=given)


def ip(namespace: str, *commands: str) -> str:
    return run_in(namespace, "ip", "-batch", "-", given="\n".join(commands))


def udp_socket(namespace: str, family: socket.AddressFamily = socket.AF_INET) -> socket.socket:
    with inside(namespace):
        return socket.socket(family, socket.SOCK_DGRAM)


def _enter(descriptor: int) -> None:
    if _libc.setns(descriptor, _CLONE_NEWNET) != 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
