using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Updating;

/// <summary>
/// Notes the nodes that a network's next revisions change, and the ends of the links that they change. It is for the
/// writer, but any thread may dispose of it.
/// </summary>
internal sealed class ChangedNodes : IDisposable
{
    private readonly NetworkState _state;
    private volatile HashSet<string>? _ids = [];
    private ulong _revision;

    public ChangedNodes(NetworkState state)
    {
        (_state, _revision) = (state, state.Revision);
        state.Settling += Note;
    }

    /// <summary>Null where it has not seen all that led to a state, as after a reload from the disk.</summary>
    public HashSet<string>? Until(NetworkState state) => state == _state && state.Revision == _revision ? _ids : null;

    public void Dispose() => _ids = null;

    private void Note(Topology topology, ulong revision)
    {
        if (_ids is not { } ids)
        {
            _state.Settling -= Note;
            return;
        }

        _revision = revision;
        var links = topology.Links.Changed.Keys.Concat(topology.LinkCauses.Changed).Select(slot => topology.Links[slot])
            .Concat(topology.Links.Changed.Values).Where(link => link.Exists);
        var nodes = topology.Nodes.Changed.Keys.Concat(topology.NodeCauses.Changed)
            .Concat(links.SelectMany(link => (int[])[link.A, link.B]));
        ids.UnionWith(nodes.Select(node => topology.Nodes[node].Id));
    }
}
