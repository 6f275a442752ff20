using NetDaemon.Algorithms.Connectivity;
using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Queries;

/// <summary>
/// Counts components for report_connectivity with a live forest. It is the writer's own, because the one that
/// answers capacity queries may be busy with a long call, for which no event may wait.
/// </summary>
internal sealed class LiveComponents(Topology topology)
{
    private readonly DynamicForest _forest = new(UsableLinks.Table(topology, EdgeOf, CancellationToken.None));
    private readonly ChangeLog _log = new(topology);
    private int _upNodes = topology.CountUpNodes();

    /// <summary>Whether so many changes cost the forest less than one pass over the whole network.</summary>
    public static bool Suits(int changes, Topology topology) => changes <= 16 + (topology.StoredLinkCount / 256);

    /// <inheritdoc cref="ChangeLog.TryFollow"/>
    public bool TryFollow()
    {
        foreach (var (node, before) in topology.Nodes.Changed)
        {
            _upNodes += (topology.Nodes[node].IsUp ? 1 : 0) - (before.IsUp ? 1 : 0);
        }

        return _log.TryFollow();
    }

    /// <summary>Just before the request whose events are to be counted.</summary>
    public void CatchUp()
    {
        var steps = _forest.BuildSteps;
        _forest.Apply(_log.Take(EdgeOf).Edges, ref steps);
        if (!_forest.IsBuilt)
        {
            _forest.Build();
        }
    }

    /// <summary>The components after each event, or null where one pass over the network is the cheaper way.</summary>
    public int[]? TryCount(Timeline timeline)
    {
        if (!Suits(timeline.Flips.Length, topology))
        {
            return null;
        }

        var (counts, steps) = (new int[timeline.Events], _forest.BuildSteps);
        for (var index = 0; index < counts.Length; index++)
        {
            _forest.Apply(Array.ConvertAll(timeline.FlipsOf(index).ToArray(), EdgeOf), ref steps);
            counts[index] = _forest.IsBuilt ? _upNodes + timeline.ExtraUpNodesAfter(index) - _forest.EdgeCount : 0;
        }

        return _forest.IsBuilt ? counts : null;
    }

    private static RankedEdge EdgeOf(Topology topology, int link) => EdgeOf(Flip.Of(topology, link));

    // Any spanning forest will do. Ranked by slot, the edges are sorted already and capacities may change for free.
    private static RankedEdge EdgeOf(Flip flip) => flip.IsUsable
        ? new RankedEdge(flip.Link, flip.A, flip.B, new Rank(0, flip.Link + 1))
        : RankedEdge.Absent(flip.Link);
}
