using NetDaemon.Algorithms.Steiner;
using NetDaemon.Engine.Healing;
using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.Twin;

/// <summary>Keeps one tree of a live-live pair, the first or its twin.</summary>
internal sealed class TwinKeeper(Tree tree, Tree partner, Topology topology)
    : IPairKeeper, IRevertingKeeper, IImprovingKeeper
{
    private readonly int _side = tree.Definition.IsSecond ? 1 : 0;
    private (double Objective, double Cost) _figures = (tree.Summary.Objective, tree.Summary.Cost);

    public Tree Partner => partner;

    public TimeSpan NextStepAt
    {
        get => Pair.Steps.NextAt;
        set => Pair.Steps.NextAt = value;
    }

    public ITreeUpkeep Upkeep => field ??= new TwinUpkeep(Pair, _side);

    // The two keepers are always made together.
    private PairKeeping Pair =>
        field ??= _side == 1 ? new PairKeeping([partner, tree], topology) : ((TwinKeeper)partner.Keeper!).Pair;

    private string Weight => LinkView.Of(tree.Definition.Spec).Weight;

    public bool IsAffectedBy(RequestChanges changes) => Pair.IsAffectedBy(changes);

    public (double Objective, double Cost) React(
        RequestChanges changes, SharedWork shared, CancellationToken cancellation)
    {
        // The first by name reacts first, and decides for both.
        if (string.CompareOrdinal(tree.Name, partner.Name) < 0)
        {
            Pair.Keep(changes, shared, cancellation);
        }

        if (tree.IsChanged || Array.Exists(changes.Paths.Nodes, node => tree.Placements[node].HasParent))
        {
            _figures =
                (PairPlacements.Sum(tree, Weight, topology), PairPlacements.Sum(tree, WeightNames.Cost, topology));
        }

        return _figures;
    }

    public bool MayHaveStep(ulong revision) => Pair.Steps.MayHaveStep(revision);

    public bool TryStep(ulong revision, SharedWork shared, CancellationToken cancellation) =>
        Pair.Steps.TryStep(revision, shared, cancellation);

    public bool MayReturnTogether(Func<int, SlotPlacement, bool> isSteady, SharedWork shared) =>
        Pair.Steps.MayReturnTogether(isSteady, shared);

    public bool MayReturn(int node, SlotPlacement home) =>
        !home.HasParent || LinkView.Of(Pair.Trees[1].Definition.Spec).Admits(topology.Links[home.Link]);

    // Any move may bring two paths together.
    public int RegionOf(int node) => -1;

    public List<int>? Return(Returning returning, SharedWork shared, CancellationToken cancellation) =>
        Pair.View(shared) is { } view && Pair.Steps.TryMove(
            view,
            _side,
            node => returning.Homes.GetValueOrDefault(node, tree.Placements[node]),
            (present, home) => !returning.MustNotWorsen || home.Weight(_side) <= present.Weight(_side) * (1 + 1e-12),
            cancellation)
            ? null
            : [];

    /// <summary>That of a tree alone, so it does not count what keeping apart costs.</summary>
    public double LowerBound(CancellationToken cancellation)
    {
        if (Pair.View(null) is not { } view)
        {
            return 0;
        }

        var (problem, present) = (view.Problem, view.Present());
        int[] served = [.. problem.Receivers.Where(node => present.Holds(_side, node))];
        return SteinerSearch.LowerBound(new(problem.Graph, problem.Weights, problem.Source, served), cancellation);
    }

    public ITreeSearch StartSearch(int mostMoves, bool mayUnserve) => new TwinSearch(Pair, _side, mostMoves);

    public bool TryAdopt(Proposal proposal, CancellationToken cancellation)
    {
        var places = (from placement in proposal.Placements
                      let place = Detours.PlaceOf(placement, topology)
                      where place is not null
                      select (topology.Nodes.Find(placement.Node), place.Value)).ToDictionary();
        return Pair.View(null) is { } view && Pair.Steps.TryMove(
            view,
            _side,
            node => places.GetValueOrDefault(node, tree.Placements[node]),
            (present, better) => better.Weight(_side) < present.Weight(_side) * (1 - 1e-9)
                && better.MovesSince(present, _side) <= proposal.MostMoves
                && view.PlacementsOf(better, _side).All(one =>
                    one.Value == tree.Placements[one.Key] || proposal.MayRelyOn?.Invoke(one.Key, one.Value) != false),
            cancellation);
    }
}
