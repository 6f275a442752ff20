using System.Runtime.CompilerServices;
using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Improving;

/// <summary>The tree that the threads of one search read their parts from, and offer their plans to.</summary>
internal sealed class SharedTree
{
    private readonly Lock _lock = new();
    private readonly int[] _homes;
    private readonly Mover _mover;
    private volatile StrongBox<(double Cost, int Moves, int Waiting)> _best;

    public SharedTree(LiveTree tree, MoveTerms terms)
    {
        (Live, Terms) = (tree, terms);
        var all = Enumerable.Range(0, tree.Clusters.Network.NodeLimit);
        _homes = [.. all.Select(tree.Clusters.Forest.ParentOf)];
        _best = new((tree.Clusters.Forest.Cost, 0, tree.Waiting.EligibleCount));
        _mover = new Mover(tree, HomeOf, terms);
        Nodes = [.. all.Where(node => _homes[node] >= 0 || tree.Waiting.IsEligible(node))];
        tree.Clusters.Network.SortByOrder(Nodes);
    }

    /// <summary>Read it only within <see cref="Locked"/>.</summary>
    public LiveTree Live { get; }

    public MoveTerms Terms { get; }

    /// <summary>The members and the waiting nodes that could be served, oldest first.</summary>
    public List<int> Nodes { get; }

    /// <summary>Any thread may read this without waiting.</summary>
    public (double Cost, int Moves, int Waiting) Best => _best.Value;

    /// <summary>Whether the moves could run out.</summary>
    public bool IsLimited => Terms.Most < Nodes.Count;

    /// <summary>A node's parent when the search began.</summary>
    public int HomeOf(int node) => _homes[node];

    /// <inheritdoc cref="Mover.MovesAllowedAmong"/>
    public int MovesAllowedAmong(IEnumerable<int> nodes) => _mover.MovesAllowedAmong(nodes);

    public T Locked<T>(Func<T> read)
    {
        lock (_lock)
        {
            return read();
        }
    }

    public void Offer(List<(int Node, Hop Uplink)>? plan)
    {
        lock (_lock)
        {
            // Another thread may have changed these clusters since, so the plan is merged like any from outside.
            _mover.TryMerge(plan ?? []);
            Live.Clusters.Changed.Clear();
            _best = new((Live.Clusters.Forest.Cost, _mover.Moves, Live.Waiting.EligibleCount));
        }
    }
}
