using NetDaemon.Algorithms.Graphs;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Healing;

/// <summary>
/// One look at one tree's homes, between requests. It sends home the nodes whose way is steady, region by region, and
/// forgets the homes that nothing more can bring back.
/// </summary>
internal sealed class Reverter(
    Tree tree, Topology topology, RestoreTimes restores, SharedWork shared, CancellationToken cancellation)
{
    private const int MostRounds = 8;

    private readonly IRevertingKeeper _keeper = (IRevertingKeeper)tree.Keeper!;
    private readonly TimeSpan _delay = RestoreTimes.DelayOf(tree.Definition);

    // Set whenever a node or a link turns out not to have been up for long enough.
    private bool _hasWaited;

    /// <summary>When the first of the things that it waited for will be steady.</summary>
    public TimeSpan? SteadyAt { get; private set; }

    public void Run()
    {
        var (regions, refusals) = (RegionsOf(tree.Homes), tree.Room?.Refusals);
        if (tree.InterimHomes.Count > 0 && regions.Exists(region => region.Exists(IsDown)))
        {
            RegionsOf(tree.InterimHomes).ForEach(region => Return(Open(Ready(region, tree.InterimHomes)), false, []));
            Detours.Record(tree, isDetour: true, topology);
            regions = RegionsOf(tree.Homes);
        }

        var (settled, isWaiting) = (new List<int>(), false);
        foreach (var region in regions)
        {
            var isWhole = Revert(region);
            settled.AddRange(isWhole ? region : []);
            isWaiting |= !isWhole;
        }

        Detours.Record(tree, isDetour: true, topology);
        tree.Looks.WaitsForRoom =
            tree.Room is not null && (tree.Room.Refusals != refusals || tree.Homes.All.Any(DependsOnRoom));
        if (!MayDependOnOtherFailures() && !WaitsForPartner() && !tree.Looks.WaitsForRoom)
        {
            Forget(isWaiting, settled);
        }
    }

    /// <summary>Nodes go together where one is the other's parent at home, or where they share a key.</summary>
    private static List<List<int>> Groups(List<(int Node, int Parent)> homes, Func<int, int> keyOf)
    {
        var (groups, firstByKey) = (new UnionFind(homes.Count), new Dictionary<int, int>());
        foreach (var (index, (node, parent)) in homes.Index())
        {
            foreach (var key in parent < 0 ? [keyOf(node)] : new[] { keyOf(node), keyOf(parent) })
            {
                groups.Union(index, firstByKey.TryAdd(key, index) ? index : firstByKey[key]);
            }
        }

        return [.. homes.Index().GroupBy(home => groups.Find(home.Index), home => home.Item.Node)
            .Select(Enumerable.ToList)];
    }

    /// <summary>The nodes that have homes, oldest first, in groups that do not stand in each other's way.</summary>
    private List<List<int>> RegionsOf(Homes homes)
    {
        var all = homes.All.Select(home => (Node: topology.Nodes.Find(home.Node), Home: home)).ToList();
        all.FindAll(held => held.Node < 0).ForEach(gone => tree.ForgetHome(gone.Home.Node));
        var known = all.Where(held => held.Node >= 0).OrderBy(held => topology.Nodes[held.Node].Order);
        return Groups([.. known.Select(held => (held.Node, ParentOf(held.Home)))], _keeper.RegionOf);
    }

    /// <summary>A root joins no regions, so it counts as none.</summary>
    private int ParentOf(Placement home) =>
        home.Parent.Length > 0 && topology.Nodes.Find(home.Parent) is >= 0 and var parent
            && tree.Placements[parent] != SlotPlacement.Root ? parent : -1;

    /// <summary>The places that are up and steady, and that the tree's rules still allow.</summary>
    private Dictionary<int, SlotPlacement> Ready(IEnumerable<int> nodes, Homes homes) => (
        from node in nodes
        let place = Detours.PlaceOf(homes.Of(IdOf(node))!, topology)
        where place is { } found && Detours.IsUp(node, found, topology) && IsSteady(node, found)
            && _keeper.MayReturn(node, found) && HasRoom(node, found)
        select (node, place.Value)).ToDictionary();

    /// <summary>What a tree's partner holds is the pair's to hand over.</summary>
    private bool HasRoom(int node, SlotPlacement place) => !place.HasParent || tree.Room is not { } room
        || (_keeper.Partner?.Room is { } other
            ? room.PriceForPair(place.Link, node, copies: 1, other) == Room.Free
            : room.IsFree(place.Link, node));

    /// <summary>A node that waited before may stand on room that another tree needs to go home.</summary>
    private bool DependsOnRoom(Placement home) => Detours.WaitedBefore(home)
        || (Detours.PlaceOf(home, topology) is { } place && !HasRoom(topology.Nodes.Find(home.Node), place));

    private bool IsDown(int node) =>
        Detours.PlaceOf(HomeOf(IdOf(node)), topology) is { } place && !Detours.IsUp(node, place, topology);

    private string IdOf(int node) => topology.Nodes[node].Id;

    private Placement HomeOf(string node) => tree.Homes.Of(node)!;

    private bool IsSteady(int node, SlotPlacement place) => HasPassed(restores.UpSince(node, place) + _delay);

    private bool HasPassed(TimeSpan steadyAt)
    {
        if (steadyAt > restores.Now)
        {
            (_hasWaited, SteadyAt) = (true, SteadyAt < steadyAt ? SteadyAt : steadyAt);
        }

        return steadyAt <= restores.Now;
    }

    /// <summary>True where the region waits for nothing more.</summary>
    private bool Revert(List<int> region)
    {
        _hasWaited = false;
        var open = Open(Ready(region, tree.Homes));
        var isWhole = !region.Exists(IsDown) && !_hasWaited;
        Return(open, isWhole, region.FindAll(node =>
            isWhole && tree.Placements[node].HasParent && Detours.WaitedBefore(HomeOf(IdOf(node)))));
        foreach (var (node, _) in open.Where(home => home.Value == tree.Placements[home.Key]))
        {
            tree.InterimHomes.Forget(IdOf(node));
        }

        return isWhole;
    }

    /// <summary>All together if they can, and otherwise each group of neighbours that can.</summary>
    private void Return(OrderedDictionary<int, SlotPlacement> open, bool isWhole, List<int> mayWaitAgain)
    {
        if (!ReturnMost(open, isWhole, mayWaitAgain)
            && Groups([.. open.Select(home => (home.Key, home.Value.Parent))], node => node) is [_, _, ..] groups)
        {
            groups.ForEach(group =>
                ReturnMost(Open(group.Select(node => KeyValuePair.Create(node, open[node]))), isWhole: false, []));
        }
    }

    private OrderedDictionary<int, SlotPlacement> Open(IEnumerable<KeyValuePair<int, SlotPlacement>> homes) =>
        new WaysHome(new(homes.Where(home => home.Value != tree.Placements[home.Key])), tree.Placements, IsSteady)
            .Open();

    /// <summary>Tries again without the nodes that the keeper refused, as long as that leaves fewer.</summary>
    private bool ReturnMost(OrderedDictionary<int, SlotPlacement> open, bool isWhole, List<int> mayWaitAgain)
    {
        for (var round = 0; round < MostRounds && open.Count > 0; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            var returning = new Returning(open, isWhole, mayWaitAgain, MustNotWorsen: tree.Definition.Improves);
            if (_keeper.Return(returning, shared, cancellation) is not { } refused)
            {
                return true;
            }

            if (!refused.Exists(open.ContainsKey))
            {
                break;
            }

            (open, mayWaitAgain) = (Open(open.ExceptBy(refused, home => home.Key)), []);
        }

        return false;
    }

    /// <summary>Which tree keeps farthest from some nodes depends on links that it does not use.</summary>
    private bool MayDependOnOtherFailures() => tree.Definition[Role.Avoid].Count > 0
        && (!HasPassed(restores.Latest + _delay) || topology.HasFailures());

    private bool WaitsForPartner() => tree.Homes.Count > 0 && _keeper is IPairKeeper pair && pair.MayReturnTogether(
        (node, place) => Detours.IsUp(node, place, topology) && IsSteady(node, place), shared);

    /// <summary>A node that waited before may have a place only for as long as some other region is away.</summary>
    private void Forget(bool isWaiting, List<int> settled)
    {
        if (!isWaiting)
        {
            tree.ForgetAllHomes();
            return;
        }

        foreach (var id in settled.Select(IdOf))
        {
            if (tree.Homes.Of(id) is { State: not PlacementState.Unattached })
            {
                tree.ForgetHome(id);
            }
        }
    }
}
