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
    private readonly OrderedDictionary<int, SlotPlacement> _ready = [];

    // Set whenever a node or a link turns out not to have been up for long enough.
    private bool _hasWaited;

    /// <summary>When the first of the things that it waited for will be steady.</summary>
    public TimeSpan? SteadyAt { get; private set; }

    public void Run()
    {
        var homes = tree.Homes.All.Select(home => (Node: topology.Nodes.Find(home.Node), Home: home)).ToList();
        homes.FindAll(held => held.Node < 0).ForEach(gone => tree.Homes.Forget(gone.Home.Node));
        homes = [.. homes.Where(held => held.Node >= 0).OrderBy(held => topology.Nodes[held.Node].Order)];
        var blocked = homes.Where(held => !Classify(held.Node, held.Home)).Select(held => held.Node).ToHashSet();
        List<int> settled = [];
        var isWaiting = blocked.Count > 0;
        foreach (var region in Groups(homes.ConvertAll(held => (held.Node, ParentOf(held.Home))), _keeper.RegionOf))
        {
            cancellation.ThrowIfCancellationRequested();
            var isWhole = Revert(region, mayBeWhole: !region.Exists(blocked.Contains));
            settled.AddRange(isWhole ? region : []);
            isWaiting |= !isWhole;
        }

        Detours.Record(tree, isDetour: true, topology);
        if (!MayDependOnOtherFailures())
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

    /// <summary>A root joins no regions, so it counts as none.</summary>
    private int ParentOf(Placement home) =>
        home.Parent.Length > 0 && topology.Nodes.Find(home.Parent) is >= 0 and var parent
            && tree.Placements[parent] != SlotPlacement.Root ? parent : -1;

    /// <summary>Notes a home that is ready. False for one that has to wait, unlike one that is gone.</summary>
    private bool Classify(int node, Placement home)
    {
        if (home.State != PlacementState.Attached)
        {
            return true;
        }

        var parent = home.Parent.Length > 0 ? topology.Nodes.Find(home.Parent) : -1;
        var link = home.Link.Length > 0 ? topology.Links.Find(home.Link) : -1;
        if ((home.Parent.Length > 0 && parent < 0) || (home.Link.Length > 0 && link < 0))
        {
            return true;
        }

        var place = parent < 0 ? SlotPlacement.Root : SlotPlacement.Under(parent, link);
        if (!IsUp(node, place) || !IsSteady(node, place))
        {
            return false;
        }

        if (_keeper.MayReturn(node, place))
        {
            _ready[node] = place;
        }

        return true;
    }

    // A declared link hides the implicit one between its ends, which is then gone and not down.
    private bool IsUp(int node, SlotPlacement place) => topology.Nodes[node].IsUp
        && (!place.HasParent || (topology.Nodes[place.Parent].IsUp && (place.Link >= 0
            ? topology.Links[place.Link].IsUp
            : topology.HasImplicitLink(node, place.Parent) || topology.LinksBetween(node, place.Parent).Count > 0)));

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
    private bool Revert(List<int> region, bool mayBeWhole)
    {
        _hasWaited = false;
        var open = Open(region);
        var isWhole = mayBeWhole && !_hasWaited;
        var mayWaitAgain = region.FindAll(node => isWhole && tree.Placements[node].HasParent
            && Detours.WaitedBefore(tree.Homes.Of(topology.Nodes[node].Id)!));
        if (!ReturnMost(open, isWhole, mayWaitAgain)
            && Groups([.. open.Select(home => (home.Key, home.Value.Parent))], node => node) is [_, _, ..] groups)
        {
            groups.ForEach(group => ReturnMost(Open(group), isWhole: false, []));
        }

        return isWhole;
    }

    private OrderedDictionary<int, SlotPlacement> Open(IEnumerable<int> nodes)
    {
        var away = nodes.Where(node => _ready.TryGetValue(node, out var home) && home != tree.Placements[node]);
        var homes = away.Select(node => KeyValuePair.Create(node, _ready[node]));
        return new WaysHome(new(homes), tree.Placements, IsSteady).Open();
    }

    /// <summary>Tries again without the nodes that the keeper refused, as long as that leaves fewer.</summary>
    private bool ReturnMost(OrderedDictionary<int, SlotPlacement> open, bool isWhole, List<int> mayWaitAgain)
    {
        for (var round = 0; round < MostRounds && open.Count > 0; round++)
        {
            var returning = new Returning(open, isWhole, mayWaitAgain, MustNotWorsen: tree.Definition.Improves);
            if (_keeper.Return(returning, shared, cancellation) is not { } refused)
            {
                return true;
            }

            if (!refused.Exists(open.ContainsKey))
            {
                break;
            }

            (open, mayWaitAgain) = (Open(open.Keys.Except(refused)), []);
        }

        return false;
    }

    /// <summary>Which tree keeps farthest from some nodes depends on links that it does not use.</summary>
    private bool MayDependOnOtherFailures() => tree.Definition[Role.Avoid].Count > 0
        && (!HasPassed(restores.Latest + _delay) || topology.HasFailures());

    /// <summary>A node that waited before may have a place only for as long as some other region is away.</summary>
    private void Forget(bool isWaiting, List<int> settled)
    {
        if (!isWaiting)
        {
            tree.Homes.ForgetAll();
            return;
        }

        foreach (var id in settled.Select(node => topology.Nodes[node].Id))
        {
            if (tree.Homes.Of(id) is { State: not PlacementState.Unattached })
            {
                tree.Homes.Forget(id);
            }
        }
    }
}
