using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Improving.Serving;

/// <summary>A link between two terminals of a <see cref="ServingArea"/>, or from one to a root.</summary>
/// <param name="Hop">From <paramref name="A"/>, in the network's own numbers.</param>
/// <param name="Limit">The load that it may carry.</param>
internal readonly record struct AreaLink(int A, int B, Hop Hop, long Limit)
{
    public int Other(int end) => A + B - end;
}

/// <summary>
/// Some waiting nodes and the whole clusters around them, with their declared links, as a small problem of its own.
/// Its terminals are numbered from 0, and one more number stands for all roots.
/// </summary>
internal sealed class ServingArea
{
    /// <summary>An area's size is this, doubled fewer times than <see cref="Doublings"/>.</summary>
    public const int FewestNodes = 256;
    public const int Doublings = 4;

    private readonly Dictionary<int, int> _terminalOf = [];

    /// <param name="homeOf">The parent that a node may have without that being a move; -1 where any is free.</param>
    public ServingArea(LiveTree tree, int centre, int size, Func<int, int> homeOf)
    {
        var clusters = tree.Clusters;
        IsWhole = Gather(tree, centre, size);
        Demands = [.. Nodes.Select(clusters.DemandOf)];
        Homes = [.. Nodes.Select(homeOf)];
        Uplinks = Arrays.Filled(Count, -1);
        var total = Demands.Aggregate(Int128.Zero, (sum, demand) => sum + demand);
        Links = [.. ReadLinks(tree, (long)Int128.Min(total, long.MaxValue))];
        var ends = Links.Index().SelectMany(link => (IEnumerable<(int End, int Link)>)
            [(link.Item.A, link.Index), (link.Item.B, link.Index)]).ToLookup(end => end.End, end => end.Link);
        LinksAt = [.. Enumerable.Range(0, Count + 1).Select(terminal => ends[terminal].ToArray())];
        FitsLong = total < long.MaxValue / 2;
    }

    public List<int> Nodes { get; } = [];

    public int Count => Nodes.Count;

    public int Root => Count;

    /// <summary>Whether no link leads out of it, so that a larger area would be the same.</summary>
    public bool IsWhole { get; }

    /// <summary>Whether its loads can be added up in 64 bits.</summary>
    public bool FitsLong { get; }

    public long[] Demands { get; }

    /// <summary>In the network's own numbers.</summary>
    public int[] Homes { get; }

    public AreaLink[] Links { get; }

    /// <summary>By terminal, and last for the roots.</summary>
    public int[][] LinksAt { get; }

    /// <summary>Each terminal's link to its parent, as the tree has it; -1 for one that waits.</summary>
    public int[] Uplinks { get; }

    /// <summary>The waiting nodes that have a declared link to the tree, or on a constrained mesh any link.</summary>
    public static IEnumerable<int> Frontier(LiveTree tree)
    {
        List<Hop> hops = [];
        var usesAnyLink = tree.Clusters.Network.IsMesh && tree.Limits.Any;
        return tree.Waiting.Eligible.Where(node =>
        {
            tree.Clusters.Network.GetHops(node, hops);
            return usesAnyLink || hops.Exists(hop => tree.Clusters.IsAttached(hop.To));
        });
    }

    public Hop HopOf(int terminal, int link) =>
        Links[link].A == terminal ? Links[link].Hop : Links[link].Hop with { To = Nodes[Links[link].A] };

    /// <summary>Goes breadth first, and takes each cluster that it meets whole. False where it had to stop.</summary>
    private bool Gather(LiveTree tree, int centre, int size)
    {
        var (clusters, hops, members) = (tree.Clusters, new List<Hop>(), new List<int>());
        var (gates, isWhole) = (0, true);
        Take(centre);
        for (var index = 0; index < Count; index++)
        {
            clusters.Network.GetHops(Nodes[index], hops);
            hops.Sort(clusters.Network.Compare);
            foreach (var hop in hops.Where(hop => !_terminalOf.ContainsKey(hop.To)))
            {
                // However large the clusters are, load can move only where there are several.
                var isMember = clusters[hop.To] == NodeStatus.Member;
                if (isMember || tree.Waiting.IsEligible(hop.To))
                {
                    var fits = Count < size || (isMember && gates < 3);
                    isWhole &= fits;
                    if (fits)
                    {
                        Take(hop.To);
                    }
                }
            }
        }

        return isWhole;

        void Take(int node)
        {
            var isMember = clusters[node] == NodeStatus.Member;
            gates += isMember ? 1 : 0;
            var group = isMember ? clusters.Forest.Subtree(clusters.TopOf(node), members) : [node];
            clusters.Network.SortByOrder(group);
            foreach (var taken in group)
            {
                _terminalOf.Add(taken, Count);
                Nodes.Add(taken);
            }
        }
    }

    private List<AreaLink> ReadLinks(LiveTree tree, long total)
    {
        var (clusters, network, links, hops) =
            (tree.Clusters, tree.Clusters.Network, new List<AreaLink>(), new List<Hop>());
        foreach (var (from, node) in Nodes.Index())
        {
            // Of a mesh's implicit links it has those in use, and those to a root.
            var uplink = clusters.Forest.UplinkOf(node);
            network.GetHops(node, hops);
            hops.Sort(network.Compare);
            hops.AddRange(network.IsMesh
                ? new[] { uplink, tree.Finder.CheapestToRoot(node) }.Distinct()
                    .Where(hop => hop is { Exists: true, Link: Hop.Implicit })
                : []);
            foreach (var hop in hops)
            {
                var to = clusters[hop.To] == NodeStatus.Root ? Root : _terminalOf.GetValueOrDefault(hop.To, -1);
                if (to > from || (to >= 0 && hop.Link == Hop.Implicit))
                {
                    var limit = Int128.Min(
                        tree.Constraints.LimitOf(network, hop), to == Root ? tree.Constraints.Capacity : total);
                    links.Add(new AreaLink(from, to, hop, (long)Int128.Min(limit, total)));
                    NoteIfUplink(from, hop);
                    NoteIfUplink(to, hop with { To = node });
                }
            }
        }

        return links;

        void NoteIfUplink(int terminal, Hop hop)
        {
            if (terminal != Root && clusters.Forest.UplinkOf(Nodes[terminal]) is var uplink
                && (uplink.To, uplink.Link) == (hop.To, hop.Link))
            {
                Uplinks[terminal] = links.Count - 1;
            }
        }
    }
}
