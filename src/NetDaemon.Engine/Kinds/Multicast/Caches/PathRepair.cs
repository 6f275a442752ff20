using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Kinds.Multicast.Caches;

/// <summary>
/// Brings <see cref="LivePaths"/> up to date: withdraws the paths that no longer hold, and runs Dijkstra's algorithm
/// from their neighbours and from whatever has improved. Exact. Its time is proportional to the nodes whose paths
/// change.
/// </summary>
/// <param name="mostSteps">About what starting again would cost.</param>
internal sealed class PathRepair(
    LivePaths paths, PathEnd[] ends, Topology topology, long mostSteps, CancellationToken cancellation)
{
    private readonly PriorityQueue<int, Rank> _queue = new();
    private readonly List<int> _withdrawn = [];
    private readonly Dictionary<int, double> _labelsBefore = [];

    public long Steps { get; private set; }

    /// <summary>False where it gave up, and left the paths half mended.</summary>
    /// <param name="suspects">The ends of every link that has changed, and every origin that has.</param>
    public bool TryAround(IEnumerable<int> suspects)
    {
        foreach (var node in suspects.TakeWhile(_ => Steps <= mostSteps))
        {
            var offer = BestOffer(node);
            if (ends[node].Rank.IsBefore(offer.Rank))
            {
                Withdraw(node);
            }
            else
            {
                Accept(node, offer);
            }
        }

        Refill();
        while (Steps <= mostSteps && _queue.TryDequeue(out var node, out var rank))
        {
            cancellation.ThrowIfCancellationRequested();
            if (rank == ends[node].Rank)
            {
                OfferToNeighbours(node);
            }
        }

        if (Steps > mostSteps)
        {
            return false;
        }

        paths.Relabelled.KeepAbout(topology.NodeCount / 16);
        foreach (var (node, label) in _labelsBefore)
        {
            if (label != paths.LabelOf(node))
            {
                paths.Relabelled.Add(node);
            }
        }

        return true;
    }

    private void OfferToNeighbours(int node)
    {
        Steps += topology.Degree(node);
        foreach (var slot in topology.LinksAt(node))
        {
            ref readonly var link = ref topology.Links[slot];
            var neighbour = link.Other(node);
            if (ends[neighbour].Rank.IsBefore(ends[node].Rank))
            {
                continue;
            }

            var offer = paths.Offer(node, slot, link);
            if (Beats(offer, ends[neighbour]))
            {
                Accept(neighbour, offer);
            }
            else if (ends[neighbour].Link == slot && ends[neighbour].Rank.IsBefore(offer.Rank))
            {
                // A better label may come with more hops, and mean nothing but more hops to a child.
                Withdraw(neighbour);
            }
        }

        Refill();
    }

    private void Accept(int node, PathEnd offer)
    {
        if (offer.Rank.IsBefore(ends[node].Rank))
        {
            _labelsBefore.TryAdd(node, ends[node].Rank.Label);
            _queue.Enqueue(node, offer.Rank);
        }

        ends[node] = offer;
    }

    /// <summary>Takes away a node's path, and every path through it.</summary>
    private void Withdraw(int top)
    {
        var index = _withdrawn.Count;
        for (Take(top); index < _withdrawn.Count && Steps <= mostSteps; index++)
        {
            var node = _withdrawn[index];
            Steps++;
            foreach (var slot in topology.LinksAt(node))
            {
                if (topology.Links[slot].Other(node) is var neighbour && ends[neighbour].Link == slot)
                {
                    Take(neighbour);
                }
            }
        }

        void Take(int node)
        {
            _labelsBefore.TryAdd(node, ends[node].Rank.Label);
            ends[node] = PathEnd.None;
            _withdrawn.Add(node);
        }
    }

    /// <summary>Gives the withdrawn nodes what their other neighbours offer.</summary>
    private void Refill()
    {
        if (_withdrawn.Count > 0 && Steps <= mostSteps)
        {
            var offers = _withdrawn.ConvertAll(BestOffer);
            for (var index = 0; index < offers.Count; index++)
            {
                if (Beats(offers[index], ends[_withdrawn[index]]))
                {
                    Accept(_withdrawn[index], offers[index]);
                }
            }

            _withdrawn.Clear();
        }
    }

    private PathEnd BestOffer(int node)
    {
        var best = paths.Origin(node);
        if (best.Exists)
        {
            return best;
        }

        Steps += topology.Degree(node);
        foreach (var slot in topology.LinksAt(node))
        {
            ref readonly var link = ref topology.Links[slot];
            if (paths.Offer(link.Other(node), slot, link) is var offer && Beats(offer, best))
            {
                best = offer;
            }
        }

        return best;
    }

    private bool Beats(PathEnd offer, PathEnd held) => offer.Rank == held.Rank
        ? offer.Exists && topology.Links[offer.Link].Order < topology.Links[held.Link].Order
        : offer.Rank.IsBefore(held.Rank);
}
