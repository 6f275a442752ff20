using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Healing;

/// <summary>Decides when each of a network's trees is worth a look by the <see cref="Reverter"/>.</summary>
internal sealed class Healer(Topology topology, TreeSet trees)
{
    private const int TreesAtOnce = 256;

    // A look then takes about a tenth of the writer's time at most.
    private static readonly TimeSpan LeastPause = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan PausePerNode = TimeSpan.FromMicroseconds(20);

    private ulong _changes;
    private ulong _revisions;

    public RestoreTimes Restores { get; } = new(topology);

    /// <summary>Null where nothing is to be done before the next commit. Linear in the number of trees.</summary>
    public TimeSpan? Due
    {
        get
        {
            TimeSpan? first = null;
            foreach (var tree in trees)
            {
                first = DueOf(tree) is { } due && !(first < due) ? due : first;
            }

            return first;
        }
    }

    /// <summary>Hears of each revision just before the topology settles.</summary>
    public void Follow()
    {
        _revisions++;
        if (topology.Nodes.Changed.Count + topology.Links.Changed.Count > 0)
        {
            _changes++;
            Restores.Follow(trees);
        }
    }

    /// <summary>Looks at the trees that are due, and says whether that has changed any.</summary>
    public bool RevertDue(SharedWork shared, CancellationToken cancellation)
    {
        var (looks, hasChanged) = (0, false);
        for (var index = 0; index < trees.Count && looks < TreesAtOnce; index++)
        {
            if (trees[index] is var tree && DueOf(tree) <= Restores.Now)
            {
                looks++;
                hasChanged |= Look(tree, shared, cancellation);
            }
        }

        var haveAllLooked = looks > 0 && !(Due <= Restores.Now);
        return (haveAllLooked && new JointReverter(trees, topology, Restores, shared, cancellation).Run())
            || hasChanged;
    }

    /// <summary>Room can appear in any revision.</summary>
    private ulong ChangesFor(Tree tree) => tree.Looks.WaitsForRoom ? _revisions : _changes;

    private TimeSpan? DueOf(Tree tree) => tree.Homes.Count == 0 ? null
        : tree.Looks.SeenChange != ChangesFor(tree) || tree.Looks.SteadyAt < tree.Looks.NotBefore
            ? tree.Looks.NotBefore
        : tree.Looks.SteadyAt;

    private bool Look(Tree tree, SharedWork shared, CancellationToken cancellation)
    {
        trees.Touch(tree);
        var (reverter, homes) = (new Reverter(tree, topology, Restores, shared, cancellation), tree.Homes.Count);
        reverter.Run();
        tree.Room?.Book();

        // Moves may have opened the way for others.
        var hasMoved = tree.Placements.Moved().Length > 0;
        (tree.Looks.SeenChange, tree.Looks.SteadyAt) = (hasMoved ? null : ChangesFor(tree), reverter.SteadyAt);
        tree.Looks.NotBefore = Restores.Now + LeastPause + (PausePerNode * (homes + tree.Placements.Changed.Count));
        return hasMoved || (tree.Homes.Changes(tree.Name) ?? tree.InterimHomes.Changes(tree.Name)) is not null;
    }
}
