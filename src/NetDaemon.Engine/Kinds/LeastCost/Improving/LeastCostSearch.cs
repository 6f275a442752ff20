using NetDaemon.Algorithms.Steiner;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.LeastCost.Improving;

/// <summary>Runs a <see cref="SteinerSearch"/> on a tree of a fork, against the clock.</summary>
internal sealed class LeastCostSearch(DenseProblem dense, TreeSummary first, int mostMoves) : ITreeSearch
{
    private readonly SteinerSearch _search = new(dense.Problem, dense.Start, mostMoves);

    public (double Cost, int Moves, int Attached) Best => _search.Best is var (tree, moves) && tree != dense.Start
        ? (tree.Weight, moves, tree.Edges.Length + 1)
        : (first.Objective, 0, (int)first.Attached);

    public double Bound => _search.Bound;

    // The search builds trees afresh all along, within its time.
    public void Rebuild(CancellationToken cancellation)
    {
    }

    public void Work(Random random, Func<double> elapsed) => _search.Work(random, new Effort(_ => elapsed()));

    public List<Placement> Findings() => dense.ToPlacements(_search.Best.Tree);
}
