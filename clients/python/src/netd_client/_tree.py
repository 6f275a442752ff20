"""One tree, as deltas build it."""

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

    @property
    def placements(self) -> Mapping[str, v1.Placement]:
        """The attached and the waiting nodes. In a mirror of one node: that node and its children."""
        return self._placements

    def _install(self, delta: v1.TreeDelta, only: str) -> None:
        self.summary.CopyFrom(delta.summary)
        if delta.HasField("updated_spec"):
            self.spec = _with_lists_of(self.spec, delta.updated_spec)
        _change_lists(self.spec, delta.members)
        for change in delta.changes:
            # Nothing more will be heard of a child that has moved away.
            if change.state == v1.PLACEMENT_STATE_REMOVED or (only and only not in (change.node, change.parent)):
                self._placements.pop(change.node, None)
            else:
                # A copy, since a part of a message keeps all of the message alive.
                held = self._placements[change.node] = v1.Placement()
                held.CopyFrom(change)
                held.previous_parent = ""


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
