using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Capacitated.Improving;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.Capacitated;

/// <summary>Runs the <see cref="Optimizer"/> on a tree of a fork.</summary>
internal sealed class CapacitatedSearch(LiveTree live, Tree tree, Topology topology, MoveTerms terms) : ITreeSearch
{
    private readonly Optimizer _optimizer = new(live, terms);
    private readonly int _mostAttached = tree.Placements.Attached + live.Waiting.EligibleCount;

    public (double Cost, int Moves, int Attached) Best
    {
        get
        {
            var (cost, moves, waiting) = _optimizer.Best;
            return (cost, moves, _mostAttached - waiting);
        }
    }

    /// <summary>
    /// A proposal in the slots of a network as it is now. An uplink that is gone is left to a repair.
    /// </summary>
    public static List<(int Node, Hop Uplink)> PlanOf(List<Placement> proposal, Topology topology)
    {
        var (nodes, links) = (topology.Nodes, topology.Links);
        return [.. proposal.Where(placement => nodes.Find(placement.Node) >= 0).Select(placement =>
        {
            var parent = nodes.Find(placement.Parent);
            var link = placement.Link.Length == 0 ? Hop.Implicit : links.Find(placement.Link);
            var isGone = parent < 0 || (link < 0 && placement.Link.Length > 0);
            return (nodes.Find(placement.Node), isGone ? Hop.None : new Hop(parent, link, 0));
        })];
    }

    public static MoveTerms TermsOf(Proposal proposal) =>
        new(proposal.MostMoves, proposal.MovePrice, proposal.MayUnserve)
        {
            MayRelyOn = proposal.MayRelyOn is { } mayRelyOn
                ? (node, uplink) => mayRelyOn(node, SlotPlacement.Under(uplink.To, uplink.Link))
                : null,
        };

    public void Rebuild(CancellationToken cancellation) => _optimizer.Rebuild(cancellation);

    public void Work(Random random, Func<double> elapsed) => _optimizer.Work(random, elapsed);

    public List<Placement> Findings() => ChangedClusters(live, tree, topology);

    /// <summary>
    /// Every cluster in which some node is not where the tree's placements have it, and the nodes that now wait.
    /// </summary>
    public static List<Placement> ChangedClusters(LiveTree live, Tree tree, Topology topology)
    {
        var clusters = live.Clusters;
        var changed = topology.Nodes.InOrder().Where(node => clusters[node] == NodeStatus.Member)
            .GroupBy(clusters.TopOf)
            .Where(cluster => cluster.Any(node => PlacementOf(node) != tree.Placements[node]))
            .SelectMany(cluster => cluster);
        var unserved = live.Waiting.Eligible.Where(node => tree.Placements[node].IsAttached);
        return
        [
            .. changed.Select(node => PlacementOf(node).ToPlacement(node, default, topology)),
            .. unserved.Select(node => new Placement { Node = topology.Nodes[node].Id }),
        ];

        SlotPlacement PlacementOf(int node) =>
            SlotPlacement.Under(clusters.Forest.ParentOf(node), clusters.Forest.UplinkOf(node).Link);
    }
}
