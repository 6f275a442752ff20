"""One tree, as deltas build it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from . import v1

_LISTS = ("roots", "sources", "receivers", "avoid")


class MirroredTree:
    """One tree at its mirror's revision. Its messages belong to the mirror, and are not to be changed."""

    def __init__(self, spec: v1.TreeSpec) -> None:
        self.spec = v1.TreeSpec()
        self.spec.CopyFrom(spec)
        self.summary = v1.TreeSummary()
        self._placements: dict[str, v1.Placement] = {}
        # Made at the first question, and kept up from then on.
        self._children: defaultdict[str, set[str]] | None = None

    @property
    def placements(self) -> Mapping[str, v1.Placement]:
        """The attached and the waiting nodes. In a mirror of one node: that node and its children."""
        return self._placements

    def children(self, node: str) -> list[v1.Placement]:
        """The placements whose parent is this node, in the order of their ids."""
        if self._children is None:
            self._children = defaultdict(set)
            for placement in self._placements.values():
                self._index(placement)
        return [self._placements[child] for child in sorted(self._children.get(node, ()))]

    def way_to_root(self, node: str) -> list[v1.Placement]:
        """The node's placement, then its parent's, and so on, as far as the mirror holds them."""
        way = []
        while placement := self._placements.get(node):
            way.append(placement)
            node = placement.parent
        return way

    def _index(self, placement: v1.Placement) -> None:
        if self._children is not None and placement.parent:
            self._children[placement.parent].add(placement.node)

    def _unindex(self, node: str) -> None:
        if self._children is not None and (held := self._placements.get(node)) and held.parent:
            self._children[held.parent].remove(node)
            if not self._children[held.parent]:
                del self._children[held.parent]

    def _install(self, delta: v1.TreeDelta, only: str) -> None:
        self.summary.CopyFrom(delta.summary)
        if delta.HasField("updated_spec"):
            self.spec = _with_lists_of(self.spec, delta.updated_spec)
        _change_lists(self.spec, delta.members)
        for change in delta.changes:
            self._unindex(change.node)
            # Nothing more will be heard of a child that has moved away.
            if change.state == v1.PLACEMENT_STATE_REMOVED or (only and only not in (change.node, change.parent)):
                self._placements.pop(change.node, None)
            else:
                # A copy, since a part of a message keeps all of the message alive.
                held = self._placements[change.node] = v1.Placement()
                held.CopyFrom(change)
                held.previous_parent = ""
                self._index(held)


def join_pieces(pieces: Sequence[v1.TreeDelta]) -> v1.TreeDelta:
    """Joins a delta that came in several messages. The first piece becomes the whole."""
    whole = pieces[0]
    for piece in pieces[1:]:
        whole.MergeFrom(piece)
    if whole.HasField("spec"):
        _change_lists(whole.spec, whole.members)
        whole.ClearField("members")
    return whole


def _with_lists_of(held: v1.TreeSpec, updated: v1.TreeSpec) -> v1.TreeSpec:
    whole = v1.TreeSpec()
    whole.CopyFrom(updated)
    if kind := held.WhichOneof("kind"):
        for name in _LISTS:
            if nodes := getattr(getattr(held, kind), name, None):
                getattr(getattr(whole, kind), name)[:] = nodes
    return whole


def _change_lists(spec: v1.TreeSpec, change: v1.Membership) -> None:
    for name in _LISTS:
        added, removed = getattr(change, f"add_{name}"), set(getattr(change, f"remove_{name}"))
        if (added or removed) and (kind := spec.WhichOneof("kind")):
            nodes = getattr(getattr(spec, kind), name)
            nodes[:] = [node for node in dict.fromkeys([*nodes, *added]) if node not in removed]
