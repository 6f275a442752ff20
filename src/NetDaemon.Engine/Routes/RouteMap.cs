using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Routes;

/// <summary>
/// A network at one revision, shared by all of the questions about routes there. It never changes, so any number of
/// threads may read it. Its graphs are built by the first question that needs them.
/// </summary>
internal sealed class RouteMap
{
    private const int KeptFilters = 4;

    private readonly Memo<LinkFilter, RouteGraph> _graphs;

    /// <summary>Takes a fork, so it runs on the network's writer.</summary>
    public RouteMap(INetworkState state)
    {
        (Topology, Revision) = (state.Topology.Fork(), state.Revision);
        _graphs = new Memo<LinkFilter, RouteGraph>(KeptFilters, filter => new RouteGraph(Topology, filter));
    }

    public Topology Topology { get; }

    public ulong Revision { get; }

    public RouteGraph Graph(LinkFilter? filter = null)
    {
        Require.Filter("filter", filter);
        return _graphs.Get(filter?.Clone() ?? new LinkFilter());
    }
}
