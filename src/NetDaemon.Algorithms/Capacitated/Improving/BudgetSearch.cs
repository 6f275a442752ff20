using NetDaemon.Algorithms.Capacitated.Improving.Regions;
using NetDaemon.Algorithms.Capacitated.Rewiring;

namespace NetDaemon.Algorithms.Capacitated.Improving;

/// <summary>
/// After a request, looks for a cheaper tree, or for a place for a waiting node, among the clusters near the change.
/// Its work is bounded whatever the size of the network or of the request.
/// </summary>
internal static class BudgetSearch
{
    private const int MostSearches = 4;
    private const int ClustersWithSpare = 3;
    private const int MostNodes = 200;
    private const int MostConstrainedNodes = 60;

    /// <param name="centres">Where the tree changed, oldest first.</param>
    /// <param name="homeOf">The parent that a node keeps unless a move is spent on it; -1 where any is free.</param>
    public static void Run(LiveTree tree, IEnumerable<int> centres, Func<int, int> homeOf, int budget)
    {
        var mover = new Mover(tree, homeOf, new MoveTerms(budget));
        mover.Moves = mover.MovesAmong(tree.Clusters.Changed.Distinct());
        HashSet<int> searched = [];

        // A larger budget allows a wider and longer search, in which each move needs to save less.
        var effort = Math.Clamp(budget, 8, 40);
        var schedule = new Schedule(
            Steps: 15 * effort, FirstTemperature: 0.4, LastTemperature: 0.02, budget,
            MovePrice: 30.0 / (effort * effort));
        var unsearched = centres.Where(node => !searched.Contains(node)).Take(MostSearches);
        foreach (var centre in unsearched.TakeWhile(_ => mover.Moves < budget))
        {
            var around = new Neighbourhood(
                tree, centre, effort / 2, tree.Limits.Any ? MostConstrainedNodes : MostNodes, ClustersWithSpare);
            searched.UnionWith(around.Movable);
            var within = schedule with { MostMoves = mover.MovesAllowedAmong(around.Movable) };

            // The seed comes from the tree itself, so that a restart changes nothing.
            var random = new Random(tree.Clusters.Forest.Cost.GetHashCode());
            if (tree.Limits.Any)
            {
                Rewire(around, centre, random);
            }
            else if (new Annealing(new Region(tree, around, homeOf), within, random).Run(Progress) is { } plan)
            {
                mover.TryApply(plan);
            }
        }

        void Rewire(Neighbourhood around, int centre, Random random)
        {
            var waiting = PatchReader.WaitingNear(tree, centre, around);
            foreach (var served in waiting.Count > 0 ? [waiting, []] : (List<int>[])[[]])
            {
                var patch = PatchReader.Read(tree, around.Members, served, homeOf);
                var within = new Effort(Steps: 40 * effort, Heat: 0.3)
                {
                    MostMoves = mover.MovesAllowedAmong(patch.Nodes[..patch.Count]),
                    MovePrice = schedule.MovePrice,
                };
                if (Rewirer.Run(patch, within, random.Next(), Progress) is { } plan)
                {
                    mover.TryApply(plan);
                }
            }
        }

        double Progress(double shareOfSteps)
        {
            tree.Clusters.Cancellation.ThrowIfCancellationRequested();
            return shareOfSteps;
        }
    }
}
