using NetDaemon.Engine.Collections;
using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Kinds.Multicast.Caches;

/// <summary>Dijkstra's algorithm on the live topology. It goes only as far as it is asked to.</summary>
/// <param name="isBackward">Whether it finds the paths to the origins, and not from them.</param>
/// <param name="weigh">By slot, for a search in which some links are as they were before the request.</param>
internal sealed class LazySearch(
    Topology topology, PathMeasure measure, bool isBackward, Func<int, double>? weigh = null)
{
    private readonly NodeTable<(double Label, int Previous, bool IsReached)> _ways = new(topology.Nodes.SlotCount);
    private readonly PriorityQueue<int, Rank> _queue = new();

    /// <summary>The nodes whose labels are final, best first.</summary>
    public List<int> Settled { get; } = [];

    public bool IsDone => _queue.Count == 0;

    /// <summary>No node that is not settled has a lower label.</summary>
    public double Radius => _queue.TryPeek(out _, out var rank) ? rank.Label : double.PositiveInfinity;

    public LazySearch From(ReadOnlySpan<int> origins, double label = 0)
    {
        foreach (var origin in origins)
        {
            Offer(origin, -1, new Rank(label, 0));
        }

        return this;
    }

    /// <summary>Of the best path so far; infinite where there is none.</summary>
    public double LabelOf(int node) =>
        _ways[node] is { IsReached: true } way ? way.Label : double.PositiveInfinity;

    /// <summary>From a node that is reached back to its origin.</summary>
    public IEnumerable<int> PathOf(int node)
    {
        for (; node >= 0; node = _ways[node].Previous)
        {
            yield return node;
        }
    }

    /// <summary>False where the credit ran out first.</summary>
    public bool TryFinish(SearchCredit credit, CancellationToken cancellation)
    {
        while (!IsDone && TryStep(credit, cancellation))
        {
        }

        return IsDone;
    }

    /// <summary>Settles one more node, if any is left. False where there is no credit for that.</summary>
    public bool TryStep(SearchCredit credit, CancellationToken cancellation)
    {
        const int LinksInAStep = 8;
        cancellation.ThrowIfCancellationRequested();
        if (_queue.TryPeek(out var node, out _) && credit.TrySpend(1 + (topology.Degree(node) / LinksInAStep)))
        {
            Step();
            return true;
        }

        return IsDone;
    }

    /// <summary>Settles the next node, and returns it. The search must not be done.</summary>
    public int Step()
    {
        _queue.TryDequeue(out var node, out var rank);
        Settled.Add(node);
        foreach (var slot in topology.LinksAt(node))
        {
            ref readonly var link = ref topology.Links[slot];
            var other = link.Other(node);
            if (LabelOf(other) > rank.Label && (!link.Directed || link.A == (isBackward ? other : node))
                && topology.Carries(link))
            {
                var weight = weigh?.Invoke(slot) ?? measure.Of(link);
                Offer(other, node, new Rank(measure.Extend(rank.Label, weight), rank.Hops + 1));
            }
        }

        while (_queue.TryPeek(out var next, out var queued) && queued.Label > LabelOf(next))
        {
            _queue.Dequeue();
        }

        return node;
    }

    private void Offer(int node, int previous, Rank rank)
    {
        if (rank.Label < LabelOf(node))
        {
            _ways[node] = (rank.Label, previous, true);
            _queue.Enqueue(node, rank);
        }
    }
}
