using NetDaemon.Algorithms.Capacitated.Improving.Regions;
using NetDaemon.Algorithms.Capacitated.Rewiring;
using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Improving.Upkeep;

/// <summary>One short search that an <see cref="UpkeepPlanner"/> has chosen. It may run on any thread.</summary>
/// <param name="MovePrice">What a move has to save, unless it helps to serve a node.</param>
internal abstract record UpkeepSearch(double MovePrice);

/// <summary>Searches one part of the tree, which it holds a copy of.</summary>
internal abstract record LocalSearch(double MovePrice) : UpkeepSearch(MovePrice)
{
    /// <summary>The branches in which a node has a new uplink; empty where it found nothing better.</summary>
    public abstract List<(int Node, Hop Uplink)> Run();
}

/// <summary>Rewires one patch of a constrained tree.</summary>
internal sealed record PatchSearch(Patch Patch, Effort Effort, int Seed, double MovePrice) : LocalSearch(MovePrice)
{
    public override List<(int Node, Hop Uplink)> Run() => Rewirer.Run(Patch, Effort, Seed, share => share) ?? [];
}

/// <summary>Anneals one region.</summary>
internal sealed record RegionSearch(Region Region, Schedule Schedule, int Seed, double MovePrice)
    : LocalSearch(MovePrice)
{
    public override List<(int Node, Hop Uplink)> Run()
    {
        var plan = new Annealing(Region, Schedule, new Random(Seed)).Run(share => share) ?? [];
        var parents = plan.ToDictionary(step => step.Node, step => step.Uplink.To);
        return [.. plan.GroupBy(step => TopOf(step.Node))
            .Where(cluster => cluster.Any(step => step.Uplink != Region.Uplinks[Region.TerminalOf(step.Node)]))
            .SelectMany(cluster => cluster)];

        int TopOf(int node) => parents.ContainsKey(parents[node]) ? TopOf(parents[node]) : node;
    }
}

/// <summary>Tries what no region can see, on a copy of the whole tree.</summary>
/// <param name="ServingEffort">For <see cref="Optimizer.Serve"/>; 0 to try a fresh tree instead.</param>
internal sealed record WholeSearch(int ServingEffort, int MostMoves, int Seed, double MovePrice)
    : UpkeepSearch(MovePrice)
{
    // Whatever the size of the tree, other trees get their turn within a second or so.
    private const int MostLooks = 256;

    /// <summary>Whether it has proved that no search can serve more.</summary>
    public bool IsHopeless { get; private set; }

    /// <summary>How many moves the better tree takes; 0 where there is none, or until the search has ended.</summary>
    public int Moves { get; private set; }

    /// <summary>Leaves the better tree in the copy.</summary>
    public void Run(LiveTree copy, CancellationToken cancellation)
    {
        var optimizer = new Optimizer(copy, new MoveTerms(MostMoves, MovePrice));
        if (ServingEffort > 0)
        {
            var looks = 0;
            IsHopeless = !optimizer.Serve(
                new Random(Seed), ServingEffort, () => cancellation.IsCancellationRequested || ++looks > MostLooks);
        }
        else
        {
            optimizer.Rebuild(cancellation);
        }

        Moves = optimizer.Best.Moves;
    }
}
