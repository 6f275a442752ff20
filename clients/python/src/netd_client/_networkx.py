"""Reads a NetworkX graph. It goes by the graph's methods, so the library does not depend on NetworkX."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from . import v1


def events_of(graph: Any, weights: Sequence[str]) -> Iterator[v1.Event]:
    for node, attributes in graph.nodes(data=True):
        yield v1.Event(join=v1.Join(node=_node(str(node), attributes)))
    for a, b, attributes in graph.edges(data=True):
        tags = attributes.get("tags", ())
        link = v1.Link(
            id=str(attributes.get("id", "")),
            a=str(a),
            b=str(b),
            directed=graph.is_directed(),
            cost=attributes.get("cost", attributes.get("weight")),
            capacity=attributes.get("capacity"),
            delay=attributes.get("delay"),
            weights={name: attributes[name] for name in weights if name in attributes},
            tags=[tags] if isinstance(tags, str) else tags,
        )
        yield v1.Event(add_link=link)


def _node(name: str, attributes: Mapping[Any, Any]) -> v1.Node:
    x, y = attributes.get("pos", (attributes.get("x"), attributes.get("y")))
    return v1.Node(
        id=name,
        demand=attributes.get("demand"),
        position=None if x is None or y is None else v1.Position(x=x, y=y),
        labels={str(key): value for key, value in attributes.items() if isinstance(value, str)},
    )
