using NetDaemon.Algorithms.Capacitated.Improving.Serving;

namespace NetDaemon.Algorithms.Capacitated.Improving;

/// <summary>
/// Chooses whom a new tree serves, where it cannot serve all. That has to happen before the tree is in use: later
/// searches make no served node wait, and the largest tree may leave out a node that the first one has. It also
/// shortens a constrained tree, whose plan was rough. Its work is bounded whatever the size of the network.
/// </summary>
internal static class FirstServing
{
    private const int MostLooks = 100;
    private const int MostConstrainedLooks = 500;

    private static readonly int[] Efforts = [100, 400, 800, 1600, 3200, 3200, 6400];

    public static void Run(LiveTree tree, CancellationToken cancellation)
    {
        if (!tree.Limits.Any && !ServingArea.Frontier(tree).Any())
        {
            return;
        }

        using var scope = tree.CancelledBy(cancellation);
        var (changed, looks, random) = (tree.Clusters.Changed.ToList(), 0, new Random(1));
        var optimizer = new Optimizer(tree, new MoveTerms(int.MaxValue, Price: 0, MayUnserve: true));

        // A tiny tree has few shapes to try.
        foreach (var effort in Efforts.Where(effort => !tree.Limits.Any || effort <= 100 + (30 * optimizer.Size)))
        {
            if (!optimizer.Serve(random, effort, IsOver))
            {
                break;
            }
        }

        optimizer.Shorten(random, cancellation);
        tree.Clusters.Changed.AddRange(changed);

        bool IsOver()
        {
            cancellation.ThrowIfCancellationRequested();
            return ++looks > (tree.Limits.Any ? MostConstrainedLooks : MostLooks);
        }
    }
}
