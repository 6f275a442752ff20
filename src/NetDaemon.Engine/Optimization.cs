using NetDaemon.Engine.Trees;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Engine;

/// <summary>One search for a cheaper tree, on a fork that is its own, and the merging of what it finds.</summary>
internal sealed class Optimization
{
    private readonly string _name;
    private readonly int _mostMoves;
    private readonly bool _mayUnserve;
    private readonly IImprovingKeeper _keeper;
    private readonly ITreeSearch _search;
    private readonly TreeSummary _first;
    private readonly uint _firstServed;
    private readonly bool _hasRelays;
    private readonly double _firstBound;

    /// <param name="isInUse">False where nobody has seen the tree yet, so that any of its nodes may yet wait.</param>
    public Optimization(
        NetworkState fork, string name, uint? mostMoves, bool isInUse, CancellationToken cancellation)
    {
        _mayUnserve = !isInUse;
        (_name, _mostMoves) = (name, (int)Math.Min(mostMoves ?? int.MaxValue, int.MaxValue));
        _keeper = fork.ImprovingKeeperOf(name, cancellation);
        var tree = fork.Trees.Find(name)!;
        (_first, _firstServed, _hasRelays) = (tree.Summary, tree.Served, !tree.Definition.SpansAll);
        _firstBound = _keeper.LowerBound(cancellation);
        _search = _keeper.StartSearch(_mostMoves, _mayUnserve);
    }

    public double Bound => Math.Max(_firstBound, _search.Bound);

    /// <summary>For any thread.</summary>
    public OptimizeResponse Progress
    {
        get
        {
            var (cost, moves, attached) = _search.Best;

            // A search among relays changes the ways, and not whom they lead to.
            var served = _hasRelays ? _firstServed : (uint)attached;
            return new OptimizeResponse
            {
                InitialCost = _first.Objective,
                BestCost = cost,
                LowerBound = Math.Min(Bound, cost),
                Moves = (uint)moves,
                InitialAttached = _firstServed,
                Attached = served,
                Unattached = _firstServed + _first.Unattached - served,
            };
        }
    }

    /// <summary>The lower bound for a tree as it stands, on a fork that is the caller's own.</summary>
    public static double BoundOf(NetworkState fork, string name, CancellationToken cancellation) =>
        fork.ImprovingKeeperOf(name, cancellation).LowerBound(cancellation);

    /// <summary>What comes before <see cref="Search"/>, on one thread.</summary>
    public void Rebuild(CancellationToken cancellation) => _search.Rebuild(cancellation);

    /// <summary>
    /// For any number of threads. It ends when the share of the time that is over reaches 1, or at the bound.
    /// </summary>
    public void Search(int seed, Func<double> elapsed) =>
        _search.Work(
            new Random(seed),
            () => _first.Unattached == 0 && _search.Best.Cost <= Bound * (1 + 1e-9) ? 1 : elapsed());

    /// <summary>After the search: its best tree, with the bound for the nodes that this serves.</summary>
    public OptimizeResponse Result(CancellationToken cancellation)
    {
        var result = Progress;
        result.LowerBound = _first.Unattached == 0 ? result.LowerBound : _keeper.LowerBound(cancellation);
        return result;
    }

    /// <summary>After the search: the parts of the tree that it changed.</summary>
    public Proposal Proposal() => new(_search.Findings(), _mostMoves, MayUnserve: _mayUnserve);

    /// <inheritdoc cref="NetworkState.Adopt"/>
    public Commit? MergeInto(NetworkState state) => state.Adopt(_name, Proposal(), CancellationToken.None);
}
