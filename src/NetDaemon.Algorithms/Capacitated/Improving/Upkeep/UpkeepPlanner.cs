using NetDaemon.Algorithms.Capacitated.Improving.Regions;
using NetDaemon.Algorithms.Capacitated.Rewiring;
using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Improving.Upkeep;

/// <summary>
/// Chooses the searches that keep a live tree good, one at a time: first for waiting nodes, then where the tree has
/// changed, then everywhere else, and last a fresh tree. After that it wants nothing until the tree changes. It only
/// reads the tree, and is for the thread that writes it.
/// </summary>
/// <param name="attached">Tells how many nodes the tree serves.</param>
internal sealed class UpkeepPlanner(LiveTree tree, Func<int> attached)
{
    // A search with fewer moves than this may miss a gain, so it is repeated when there are more.
    private const int MovesForSearch = 24;
    private const int SweepsOneIn = 4;

    // Many short searches keep up with changes better than a few long ones, whose results go stale.
    private static readonly Reach Brief = new(Nodes: 50, ClustersWithSpare: 1, Covered: 20, StepsForCluster: 70);
    private static readonly Reach Thorough = new(Nodes: 70, ClustersWithSpare: 1, Covered: 16, StepsForCluster: 200);

    private readonly PlaceLog _places = new();
    private readonly MoveAuction _auction = new();
    private readonly ServingAttempts _serving = new(tree);
    private readonly HashSet<int> _searchedWithFewMoves = [];
    private Stage _stage = Stage.New;
    private int _searches;

    // The changes since a fresh tree was tried, at any price and at the lowest.
    private long _changesSinceFresh = int.MaxValue;
    private long _changesSinceCheapFresh = int.MaxValue;

    private enum Stage
    {
        New,
        Changed,
        Searching,
        ShortOfMoves,
        WaitingForQuiet,
        Settled,
    }

    /// <summary>Whether the next search is for waiting nodes.</summary>
    public bool IsServing => _serving.IsDue;

    private double MovePrice => _auction.Price * tree.Clusters.Forest.Cost / Math.Max(attached(), 1);

    /// <summary>Notes a node that moved, that lost a child, or whose demand, position or links changed.</summary>
    public void NoteChange(int node)
    {
        _places.Grow(tree.Clusters.Network.NodeLimit);
        _places.NoteChange(node);
        _stage = _stage is Stage.Settled or Stage.WaitingForQuiet ? Stage.Changed : _stage;
    }

    /// <summary>Notes that something other than these searches has changed the tree or its network.</summary>
    public void NoteEvents(int count)
    {
        _changesSinceFresh += count;
        _changesSinceCheapFresh += count;
        _auction.NoteEvents(count);
        _serving.NoteChange();
    }

    /// <summary>Notes that the tree took over what the last search found, or a part of it.</summary>
    public void NoteGain(int moves)
    {
        _auction.NoteMoves(moves);
        _serving.NoteGain();
    }

    /// <summary>How many moves must be left for the next search; null where there is nothing to search for.</summary>
    public int? MovesNeeded(int movesPerMinute, bool isBusy) =>
        _serving.IsDue ? Math.Min(_serving.MovesNeeded, movesPerMinute) : _stage switch
        {
            Stage.Settled => null,
            Stage.WaitingForQuiet when isBusy => null,
            Stage.ShortOfMoves => Math.Min(Math.Max(MovesForSearch, movesPerMinute / 4), movesPerMinute),
            _ => 1,
        };

    /// <summary>Null where it turns out that there is nothing to search for, or that too few moves are left.</summary>
    public UpkeepSearch? Next(int movesLeft, int movesPerMinute, bool isBusy)
    {
        _stage = movesLeft == 0 && _stage == Stage.Searching ? Stage.ShortOfMoves : _stage;
        if (_stage == Stage.ShortOfMoves)
        {
            _serving.EndPause();
        }

        if (MayGoOn() && _serving.Next(movesPerMinute, ++_searches) is { } serving)
        {
            return serving;
        }

        if (!MayGoOn())
        {
            return null;
        }

        _places.Grow(tree.Clusters.Network.NodeLimit);
        if (_stage is Stage.New or Stage.Changed or Stage.ShortOfMoves)
        {
            _searchedWithFewMoves.ToList().ForEach(_places.NoteChange);
            _searchedWithFewMoves.Clear();
            _auction.Open(_stage == Stage.Changed ? _places.Changes : attached(), movesLeft);
        }

        _stage = Stage.Searching;
        _auction.NoteSearch(movesLeft, movesPerMinute, isBusy);
        return NextForCost(movesLeft, hasFewMoves: movesLeft < Math.Min(MovesForSearch, movesPerMinute));

        bool MayGoOn() => MovesNeeded(movesPerMinute, isBusy) <= movesLeft;
    }

    private UpkeepSearch? NextForCost(int movesLeft, bool hasFewMoves)
    {
        // A fresh tree takes time in proportion to the network, so the changes must be in proportion too.
        if (_changesSinceFresh > attached())
        {
            return Fresh(movesLeft);
        }

        do
        {
            if (NextCentre() is >= 0 and var centre)
            {
                return Around(centre, movesLeft, hasFewMoves);
            }
        }
        while (_auction.TryLower());

        if (!_auction.IsBusy && _changesSinceCheapFresh > attached() / 100)
        {
            return Fresh(movesLeft);
        }

        _stage = _searchedWithFewMoves.Count > 0 ? Stage.ShortOfMoves
            : _auction.IsBusy ? Stage.WaitingForQuiet
            : Stage.Settled;
        _serving.EndPause();
        return null;
    }

    private WholeSearch Fresh(int movesLeft)
    {
        _changesSinceFresh = 0;
        _changesSinceCheapFresh = _auction.Level == MoveAuction.LastLevel ? 0 : _changesSinceCheapFresh;
        return new WholeSearch(ServingEffort: 0, movesLeft, _searches, MovePrice);
    }

    private int NextCentre()
    {
        while (true)
        {
            var changed = _searches % SweepsOneIn == 0 ? -1 : _places.NextChange();
            var node = changed >= 0 ? changed : _places.NextDue(_auction.Level);
            if (node < 0 || tree.Clusters[node] == NodeStatus.Member
                || (tree.Clusters.Network.IsMesh && tree.Waiting.IsEligible(node)))
            {
                return node;
            }

            _places.NoteSearch(node, MoveAuction.LastLevel);
        }
    }

    private LocalSearch Around(int centre, int movesLeft, bool hasFewMoves)
    {
        var reach = _auction.Level == MoveAuction.LastLevel ? Thorough : Brief;
        var around = new Neighbourhood(tree, centre, int.MaxValue, reach.Nodes, reach.ClustersWithSpare);
        foreach (var node in around.Nearest.Take(reach.Covered).Append(centre))
        {
            _places.NoteSearch(node, _auction.Level);
            _searchedWithFewMoves.UnionWith(hasFewMoves ? [node] : []);
        }

        if (tree.Limits.Any)
        {
            var patch = PatchReader.Read(tree, around.Members, [], tree.Clusters.Forest.ParentOf);
            var effort = new Effort(Steps: 10 * reach.StepsForCluster, Heat: 0.3)
            {
                MostMoves = movesLeft,
                MovePrice = MovePrice / patch.TypicalLink,
            };
            return new PatchSearch(patch, effort, _searches, MovePrice);
        }

        var region = new Region(tree, around, tree.Clusters.Forest.ParentOf);

        // A step takes time in proportion to the size of a cluster.
        var clusters = region.Uplinks.Count(hop => hop.Exists && region.TerminalOf(hop.To) == region.Root);
        var steps = Math.Clamp(clusters * reach.StepsForCluster, 3 * region.Count, 20 * region.Count);
        var schedule = new Schedule(
            steps, FirstTemperature: 0.3, LastTemperature: 0.02, movesLeft, MovePrice / region.TypicalLink);
        return new RegionSearch(region, schedule, _searches, MovePrice);
    }

    /// <param name="Covered">How many of the nodes nearest to its centre count as searched.</param>
    private sealed record Reach(int Nodes, int ClustersWithSpare, int Covered, int StepsForCluster);
}
