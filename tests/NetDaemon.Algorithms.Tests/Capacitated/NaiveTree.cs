using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Capacitated.Search;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Testing.Capacitated;

namespace NetDaemon.Algorithms.Tests.Capacitated;

/// <summary>The papers' rules as they are written: every candidate is listed, and every load added up afresh.</summary>
internal sealed class NaiveTree(PlainNetwork network, long capacity, Limits? limits = null)
{
    public Dictionary<int, Hop> Uplinks { get; private init; } = [];

    public static NaiveTree Like(LiveTree tree, PlainNetwork network) =>
        new(network, (long)tree.Constraints.Capacity, tree.Limits)
        {
            Uplinks = network.Nodes.Where(node => tree.Clusters[node] == NodeStatus.Member)
                .ToDictionary(node => node, tree.Clusters.Forest.UplinkOf),
        };

    /// <summary>Esau-Williams, for networks where every terminal has a link to a root.</summary>
    public void Build()
    {
        var hops = network.Nodes.Where(node => !network.IsRoot(node)).ToDictionary(node => node, network.AllHops);
        foreach (var node in hops.Keys)
        {
            Uplinks[node] = ToRoot(hops[node]);
        }

        while (true)
        {
            var (gates, loads) = (Uplinks.Keys.ToDictionary(node => node, GateOf), Loads());
            var merges = hops.SelectMany(from => from.Value.Select(hop => (From: from.Key, Hop: hop)))
                .Where(merge => !network.IsRoot(merge.Hop.To) && gates[merge.From] != gates[merge.Hop.To])
                .Where(merge => loads[gates[merge.From]] + loads[gates[merge.Hop.To]] <= capacity)
                .Select(merge => (merge.From, merge.Hop, Saving: Uplinks[gates[merge.From]].Cost - merge.Hop.Cost))
                .Where(merge => merge.Saving > 0).ToList();
            if (merges.Count == 0)
            {
                return;
            }

            var best = merges.MaxBy(merge => merge.Saving);
            Turn(best.From, best.Hop);
        }
    }

    public void Join(int node, JoinRule rule)
    {
        var (hops, loads, demand) = (network.AllHops(node), Loads(), network.DemandOf(node));
        var rules = new NaiveLimits(network, limits ?? Limits.None, Uplinks);
        bool IsAllowed(Hop hop) => demand <= rules.SpareAbove(hop.To) && rules.AllowShape([node], node, hop);
        var root = ToRoot(hops.FindAll(hop => network.IsRoot(hop.To) && IsAllowed(hop)));
        var members = hops.FindAll(hop => Uplinks.ContainsKey(hop.To));
        var withRoom = members.FindAll(hop => loads[GateOf(hop.To)] + demand <= capacity);
        var feasible = withRoom.FindAll(IsAllowed);
        var closest = (rule == JoinRule.ClosestOrDirect && root.Exists ? members : feasible)
            .DefaultIfEmpty(Hop.None)
            .MinBy(hop => hop.Cost);
        var uplink = closest.Cost < root.Cost && feasible.Contains(closest) ? closest : root;
        if (rule == JoinRule.BestSavings && root.Exists)
        {
            var best = withRoom
                .SelectMany(hop => new[]
                {
                    (hop, Saving: root.Cost - hop.Cost, TakesOver: false),
                    (hop, Saving: Uplinks[GateOf(hop.To)].Cost - hop.Cost, TakesOver: true),
                })
                .Where(choice => choice.TakesOver
                    ? limits?.Any != true || rules.AllowTakeOver(node, root, choice.hop)
                    : feasible.Contains(choice.hop))
                .Prepend((hop: root, Saving: 0, TakesOver: false)).MaxBy(choice => choice.Saving);
            uplink = best.TakesOver ? root : best.hop;
            if (best.TakesOver)
            {
                Turn(best.hop.To, best.hop with { To = node });
            }
        }

        if (uplink.Exists && demand <= capacity)
        {
            Uplinks[node] = uplink;
        }
    }

    private Hop ToRoot(List<Hop> hops) =>
        hops.Where(hop => network.IsRoot(hop.To)).DefaultIfEmpty(Hop.None).MinBy(hop => hop.Cost);

    private int GateOf(int node) => network.IsRoot(Uplinks[node].To) ? node : GateOf(Uplinks[node].To);

    private Dictionary<int, long> Loads() =>
        Uplinks.Keys.GroupBy(GateOf).ToDictionary(cluster => cluster.Key, cluster => cluster.Sum(network.DemandOf));

    private void Turn(int node, Hop uplink)
    {
        if (Uplinks[node] is var old && !network.IsRoot(old.To))
        {
            Turn(old.To, old with { To = node });
        }

        Uplinks[node] = uplink;
    }
}
