using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>
/// Shares the nodes of a mesh among its roots, within what each can take, by Bertsekas's auction. A node goes where its
/// distance plus the root's price is least. So each share holds the whole line from any of its nodes to its root, and
/// the gates of two roots do not cross.
/// </summary>
internal static class RootShares
{
    private const int NearestRoots = 12;
    private const int MostDoublings = 48;

    /// <summary>Each root's nodes. A node that finds no room is in none.</summary>
    /// <param name="quotas">By root, the weight that it can take.</param>
    public static List<int>[] Of(
        Clusters clusters, List<int> terminals, Func<int, double> weightOf, List<int> roots, double[] quotas)
    {
        var network = clusters.Network;
        var open = new SiteIndex(network.Metric);
        foreach (var (index, root) in roots.Index().Where(root => quotas[root.Index] > 0))
        {
            open.Add(new Site(index, index, network.PointOf(root)), 0, 0);
        }

        // Where not all fit, the heaviest and then the farthest stay out, or the bidding would never end.
        var (nearest, room) = (new NearestSites(NearestRoots), quotas.Sum());
        var bidders = terminals.Where(_ => open.Count > 0).Select(node => (Node: node, Choices: ChoicesOf(node)))
            .OrderBy(bidder => (weightOf(bidder.Node), bidder.Choices[0].Cost))
            .TakeWhile(bidder => (room -= weightOf(bidder.Node)) >= 0).ToArray();
        var (prices, loads) = (new double[roots.Count], new double[roots.Count]);
        var held = roots.ConvertAll(_ => new PriorityQueue<int, double>());
        var pending = new Queue<int>(Enumerable.Range(0, bidders.Length));

        // The least raise starts tiny, for cells that hardly overlap, and grows, to end wars between equal bids.
        var raise = 1e-9 * bidders.Select(bidder => bidder.Choices[^1].Cost).Append(1e-100).Average();
        for (var doubling = 0; doubling < MostDoublings; doubling++, raise *= 2)
        {
            clusters.Cancellation.ThrowIfCancellationRequested();
            for (var bid = 0; bid < bidders.Length + 100 && pending.TryDequeue(out var bidder); bid++)
            {
                Bid(bidder);
            }
        }

        return [.. held.Select(share => share.UnorderedItems.Select(item => bidders[item.Element].Node).ToList())];

        (int Root, double Cost)[] ChoicesOf(int node)
        {
            clusters.Cancellation.ThrowIfCancellationRequested();
            var point = network.PointOf(node);
            return [.. nearest.Around(point, open)
                .Select(root => (root, network.Metric.Distance(point, network.PointOf(roots[root]))))];
        }

        void Bid(int bidder)
        {
            var (root, best, second) = (-1, double.PositiveInfinity, double.PositiveInfinity);
            foreach (var choice in bidders[bidder].Choices)
            {
                var total = choice.Cost + prices[choice.Root];
                (root, best, second) =
                    total < best || root < 0 ? (choice.Root, total, best) : (root, best, Math.Min(second, total));
            }

            held[root].Enqueue(bidder, prices[root] + raise + (double.IsFinite(second) ? second - best : 0));
            for (loads[root] += weightOf(bidders[bidder].Node);
                loads[root] > quotas[root] && held[root].TryDequeue(out var outbid, out var price);)
            {
                loads[root] -= weightOf(bidders[outbid].Node);
                prices[root] = Math.Max(prices[root], price);
                pending.Enqueue(outbid);
            }
        }
    }
}
