using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Capacitated.Improving;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Engine.Trees.Capacitated;

/// <summary>
/// One search for a cheaper capacitated tree, on a fork that is its own, and the merging of what it finds.
/// </summary>
internal sealed class Optimization
{
    private readonly NetworkState _fork;
    private readonly string _name;
    private readonly int _mostMoves;
    private readonly LiveTree _live;
    private readonly Optimizer _optimizer;
    private readonly TreeSummary _first;

    public Optimization(NetworkState fork, string name, uint? mostMoves, CancellationToken cancellation)
    {
        (_fork, _name, _mostMoves) = (fork, name, (int)Math.Min(mostMoves ?? int.MaxValue, int.MaxValue));
        _live = KeeperIn(fork, name, cancellation).Live;
        _first = fork.Trees.Find(name)!.Summary;
        Bound = LowerBound.Of(_live, cancellation);
        _optimizer = new Optimizer(_live, _mostMoves);
    }

    public double Bound { get; }

    /// <summary>For any thread.</summary>
    public OptimizeResponse Progress
    {
        get
        {
            var (cost, moves) = _optimizer.Best;
            return new OptimizeResponse
            {
                InitialCost = _first.Cost,
                BestCost = cost,
                LowerBound = Math.Min(Bound, cost),
                Moves = (uint)moves,
            };
        }
    }

    /// <summary>The lower bound for a tree as it stands, on a fork that is the caller's own.</summary>
    public static double BoundOf(NetworkState fork, string name, CancellationToken cancellation) =>
        LowerBound.Of(KeeperIn(fork, name, cancellation).Live, cancellation);

    /// <summary>What comes before <see cref="Search"/>, on one thread.</summary>
    public void Rebuild(CancellationToken cancellation) => _optimizer.Rebuild(cancellation);

    /// <summary>
    /// For any number of threads. It ends when the share of the time that is over reaches 1, or at the bound.
    /// </summary>
    public void Search(int seed, Func<double> elapsed) =>
        _optimizer.Work(
            new Random(seed),
            () => _first.Unattached == 0 && _optimizer.Best.Cost <= Bound * (1 + 1e-9) ? 1 : elapsed());

    /// <summary>After the search: its best tree, with the bound for the nodes that this serves.</summary>
    public OptimizeResponse Result(CancellationToken cancellation)
    {
        var result = Progress;
        result.LowerBound = _first.Unattached == 0 ? result.LowerBound : LowerBound.Of(_live, cancellation);
        return result;
    }

    /// <summary>The clusters that the search changed, by id, since the network's slots may not be the fork's.</summary>
    public List<Placement> Findings()
    {
        var (clusters, seats, topology) = (_live.Clusters, _fork.Trees.Find(_name)!.Seats, _fork.Topology);
        Seat SeatOf(int node) => Seat.Under(clusters.Forest.ParentOf(node), clusters.Forest.UplinkOf(node).Link);
        return [.. topology.Nodes.InOrder().Where(node => clusters[node] == NodeStatus.Member).GroupBy(clusters.TopOf)
            .Where(cluster => cluster.Any(node => SeatOf(node) != seats[node]))
            .SelectMany(cluster => cluster).Select(node => SeatOf(node).ToPlacement(node, default, topology))];
    }

    /// <summary>
    /// Merges findings into a network as it is now, as one revision; null, and no revision, where none still helps.
    /// </summary>
    public Commit? MergeInto(NetworkState state, List<Placement> findings, CancellationToken cancellation = default)
    {
        var (nodes, links) = (state.Topology.Nodes, state.Topology.Links);
        var plan = findings.Where(found => nodes.Find(found.Node) >= 0).Select(found =>
        {
            var (parent, link) =
                (nodes.Find(found.Parent), found.Link.Length == 0 ? Hop.Implicit : links.Find(found.Link));
            var isGone = parent < 0 || (link < 0 && found.Link.Length > 0);
            return (nodes.Find(found.Node), isGone ? Hop.None : new Hop(parent, link, 0));
        });
        var keeper = KeeperIn(state, _name, cancellation);
        try
        {
            return keeper.TryAdopt([.. plan], _mostMoves) ? state.Transact([], Limits.None, cancellation) : null;
        }
        catch
        {
            state.Trees.Find(_name)!.Rollback();
            state.Trees.DropKeepers();
            throw;
        }
    }

    private static CapacitatedKeeper KeeperIn(NetworkState state, string name, CancellationToken cancellation)
    {
        var tree = state.Trees.Require("tree", name);
        if (tree.Definition.Spec.Capacitated is null)
        {
            throw RejectedException.Invalid(
                "tree", name, "is not a capacitated tree, and the other kinds are always optimal");
        }

        state.Trees.PrepareKeepers(state.Topology, cancellation);
        return (CapacitatedKeeper)tree.Keeper!;
    }
}
