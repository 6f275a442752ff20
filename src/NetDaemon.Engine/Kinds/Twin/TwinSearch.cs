using NetDaemon.Algorithms.Redundant;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.Twin;

/// <summary>A search for a lighter tree beside the other one of its pair, on a copy of all that it needs.</summary>
internal sealed class TwinSearch : ITreeSearch
{
    private const long StepsForDescent = 20_000_000;
    private const long StepsForRound = 2_000_000;

    private readonly Topology _topology;
    private readonly int _side;

    // All null while the source is down.
    private readonly PairView? _view;
    private readonly TreePair? _first;
    private readonly TreeImprover? _improver;

    public TwinSearch(PairKeeping keeping, int side, int mostMoves)
    {
        (_topology, _side, _view) = (keeping.Topology.Fork(), side, keeping.View(null));
        _first = _view?.Present();
        _improver = _first is null ? null : new TreeImprover(_first, side, mostMoves);
    }

    public bool HasGained => _improver is { HasGained: true };

    public (double Cost, int Moves, int Attached) Best => _improver?.Best is { } best
        ? (best.Weight(_side), best.MovesSince(_first!, _side), best.Nodes(_side).Count)
        : default;

    public void Rebuild(CancellationToken cancellation) =>
        _improver?.Descend(new Effort(StepsForDescent, cancellation));

    public void Work(Random random, Func<double> elapsed) =>
        _improver?.Vary(random, () => elapsed() < 1, () => new Effort(StepsForRound, CancellationToken.None));

    public List<Placement> Findings() => !HasGained ? [] : [.. _view!.PlacementsOf(_improver!.Best, _side)
        .Select(one => one.Value.ToPlacement(one.Key, default, _topology))];
}
