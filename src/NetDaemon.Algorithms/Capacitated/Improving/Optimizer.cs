using NetDaemon.Algorithms.Capacitated.Building;
using NetDaemon.Algorithms.Capacitated.Improving.Recombining;
using NetDaemon.Algorithms.Capacitated.Improving.Regions;
using NetDaemon.Algorithms.Capacitated.Improving.Serving;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Numerics;

namespace NetDaemon.Algorithms.Capacitated.Improving;

/// <summary>
/// An anytime search for a cheaper tree, for any number of threads. Each takes a region of the tree, anneals it on its
/// own, and puts the result back if it is still an improvement. A small tree is one region, and the threads race.
/// A tree with constraints beside its capacities is left to a <see cref="ConstrainedSearch"/>.
/// </summary>
internal sealed class Optimizer
{
    private const int WholeTreeNodes = 300;
    private const int Rounds = 5;

    private readonly SharedTree _shared;
    private readonly LiveTree _tree;
    private readonly List<int> _nodes;
    private readonly ConstrainedSearch? _constrained;

    /// <summary>The optimizer takes the tree over; nothing else may use it.</summary>
    public Optimizer(LiveTree tree, MoveTerms terms)
    {
        _shared = new SharedTree(tree, terms);
        (_tree, _nodes) = (tree, _shared.Nodes);
        _constrained = tree.Limits.Any ? new ConstrainedSearch(_shared) : null;
    }

    /// <inheritdoc cref="SharedTree.Best"/>
    public (double Cost, int Moves, int Waiting) Best => _shared.Best;

    /// <summary>How many nodes it serves or could serve.</summary>
    public int Size => _nodes.Count;

    private bool IsLimited => _shared.IsLimited;

    /// <summary>
    /// Tries what regions cannot see: a tree built afresh, and the minimum spanning tree of each large cluster.
    /// </summary>
    public void Rebuild(CancellationToken cancellation)
    {
        var (clusters, network) = (_tree.Clusters, _tree.Clusters.Network);
        var roots = Enumerable.Range(0, network.NodeLimit).Where(node => clusters[node] == NodeStatus.Root);
        List<int> all = [.. roots, .. _nodes];
        network.SortByOrder(all);
        var fresh = FirstTree.Build(network, _tree.Rules, all, cancellation);

        // Under constraints, parts of another tree seldom fit, and finding that out takes a repair for each.
        if (_constrained is null || FirstTree.Figures(fresh).CompareTo((Best.Waiting, Best.Cost)) < 0)
        {
            _shared.Offer(_nodes.ConvertAll(node => (node, fresh.Clusters.Forest.UplinkOf(node))));
        }

        foreach (var cluster in _constrained is null ? LargeClusters() : [])
        {
            _shared.Offer(
                EsauWilliams.Plan(network, Millionths.Unlimited, cluster, _tree.Finder.CheapestToRoot, cancellation));
        }
    }

    /// <summary>Searches once for places for the waiting nodes. False where no search can find one.</summary>
    /// <param name="effort">How many steps to take for each node.</param>
    /// <param name="isOver">Asked before each area, and after every few thousand steps.</param>
    public bool Serve(Random random, int effort, Func<bool> isOver)
    {
        if (_constrained is null)
        {
            return ServeByCapacity(random, effort, isOver);
        }

        // On declared links it is often the capacity alone that is in the way, which the plainer search mends sooner.
        if (!_tree.Clusters.Network.IsMesh && _constrained.MayServeMore)
        {
            ServeByCapacity(random, effort, isOver);
        }

        return _constrained.Serve(random, effort, isOver);
    }

    /// <inheritdoc cref="ConstrainedSearch.Shorten"/>
    public void Shorten(Random random, CancellationToken cancellation) => _constrained?.Shorten(random, cancellation);

    /// <summary>One thread's work, until the share of the time that is over reaches 1.</summary>
    public void Work(Random random, Func<double> elapsed)
    {
        // Serving comes before cost. It has a third of the time, and more while it gains.
        var (start, end, effort) = (0.0, 1.0 / 3, ServingSearch.LeastEffort);
        for (var waiting = Best.Waiting; waiting > 0 && start < end; waiting = Best.Waiting)
        {
            var isHopeful = Serve(random, effort, () => elapsed() >= 1);
            start = elapsed();
            end = !isHopeful ? 0 : Best.Waiting < waiting ? Math.Clamp(start + 0.2, end, 0.8) : end;
            effort = effort < ServingSearch.MostEffort ? 2 * effort : ServingSearch.LeastEffort;
        }

        LowerCost(random, () => start < 1 ? (elapsed() - start) / (1 - start) : 1);
    }

    private bool ServeByCapacity(Random random, int effort, Func<bool> isOver)
    {
        var (searched, isHopeful) = (new HashSet<int>(), false);
        var centres = _shared.Locked(() => ServingArea.Frontier(_tree).ToArray());
        random.Shuffle(centres);
        var size = ServingArea.FewestNodes << random.Next(ServingArea.Doublings);
        foreach (var centre in centres.Where(node => !searched.Contains(node)).TakeWhile(_ => !isOver()))
        {
            var (area, mostMoves) = _shared.Locked(() =>
            {
                var taken = new ServingArea(_tree, centre, size, _shared.HomeOf);
                return (taken, _shared.MovesAllowedAmong(taken.Nodes));
            });
            searched.UnionWith(area.Nodes);
            var search = new ServingSearch(area, _shared.Terms with { Most = mostMoves }, random);
            isHopeful |= search.IsHopeful || !area.IsWhole;
            _shared.Offer(search.IsHopeful ? search.Run(effort, isOver) : null);
        }

        return isHopeful || !centres.All(searched.Contains);
    }

    private void LowerCost(Random random, Func<double> elapsed)
    {
        if (_constrained is not null)
        {
            _constrained.LowerCost(random, elapsed);
        }
        else if (_nodes.Count > WholeTreeNodes)
        {
            SearchRegions(random, elapsed);
        }
        else if (_nodes.Count > 0)
        {
            SearchWhole(random, elapsed);
        }
    }

    private List<List<int>> LargeClusters() => _shared.Locked(() =>
        _nodes.Where(_tree.Clusters.IsAttached).GroupBy(_tree.Clusters.TopOf)
            .Select(cluster => cluster.ToList()).Where(cluster => cluster.Count > Neighbourhood.LargestCluster)
            .ToList());

    private void SearchRegions(Random random, Func<double> elapsed)
    {
        while (elapsed() is < 1 and var start)
        {
            // The first searches are small, short and cool, to take the easy gains everywhere. Later ones are wider and
            // hotter.
            var (size, stepsForNode, temperature) = ((int)(90 + (110 * start)), 6 + (24 * start), 0.2 + (0.25 * start));
            var centre = _nodes[random.Next(_nodes.Count)];
            var (region, mostMoves) = TakeRegion(() =>
                new Neighbourhood(_tree, centre, int.MaxValue, size, withSpare: random.Next(2)));

            // Where moves are limited they start dear, so that the first regions do not use them up on small gains.
            var movePrice = IsLimited ? 2 * Math.Pow(1 - start, 3) : 0;
            var length = (long)(region.Count * stepsForNode);
            var schedule = new Schedule(length, temperature, LastTemperature: 0.02, mostMoves, movePrice);
            _shared.Offer(new Annealing(region, schedule, random).Run(steps => elapsed() < 1 ? steps : 1));
        }
    }

    /// <summary>
    /// Each round is a hot search, a recombination of all clusters visited so far, and a cold search.
    /// </summary>
    private void SearchWhole(Random random, Func<double> elapsed)
    {
        var pool = new ClusterPool(_nodes.Count, random);
        while (elapsed() < 1)
        {
            var (region, mostMoves) = Whole();
            var canRecombine = !IsLimited && region.FirstWaiting == region.Count && LargeClusters().Count == 0;
            var hot = new Schedule(
                long.MaxValue, FirstTemperature: 0.7, LastTemperature: 0.1, mostMoves, MovePrice: IsLimited ? 0.05 : 0,
                AllowsOverload: !IsLimited);
            _shared.Offer(new Annealing(region, hot, random) { Pool = canRecombine ? pool : null }.Run(For(0.45)));
            if (canRecombine)
            {
                var cooler = hot with { FirstTemperature = 0.15, LastTemperature = 0.05 };
                var cold = new Annealing(Whole().Region, cooler, random) { Pool = pool };
                var recombining = For(0.45);
                cold.Recombine(() => recombining(0) < 1);
                _shared.Offer(cold.Run(For(0.1)));
            }
        }

        (Region Region, int MostMoves) Whole() => TakeRegion(() => new Neighbourhood(_tree, _nodes));

        // The progress of a share of one round that starts now.
        Func<double, double> For(double share)
        {
            var start = elapsed();
            return _ => start < 1 ? (elapsed() - start) / Math.Min(share / Rounds, 1 - start) : 1;
        }
    }

    private (Region Region, int MostMoves) TakeRegion(Func<Neighbourhood> pick) => _shared.Locked(() =>
    {
        var around = pick();
        var region = new Region(_tree, around, node => IsLimited ? _shared.HomeOf(node) : -1);
        return (region, _shared.MovesAllowedAmong(around.Movable));
    });
}
