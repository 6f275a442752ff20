using System.Runtime.CompilerServices;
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
/// </summary>
internal sealed class Optimizer
{
    private const int WholeTreeNodes = 300;
    private const int Rounds = 5;

    private readonly Lock _lock = new();
    private readonly LiveTree _tree;
    private readonly Forest _forest;
    private readonly MoveTerms _terms;
    private readonly int[] _homes;
    private readonly List<int> _nodes;
    private readonly Mover _mover;
    private volatile StrongBox<(double Cost, int Moves, int Waiting)> _best;

    /// <summary>The optimizer takes the tree over; nothing else may use it.</summary>
    public Optimizer(LiveTree tree, MoveTerms terms)
    {
        (_tree, _forest, _terms) = (tree, tree.Clusters.Forest, terms);
        var all = Enumerable.Range(0, tree.Clusters.Network.NodeLimit);
        _homes = [.. all.Select(_forest.ParentOf)];
        _best = new((_forest.Cost, 0, tree.Waiting.EligibleCount));
        _mover = new Mover(tree, node => _homes[node], terms);
        _nodes = [.. all.Where(node => _homes[node] >= 0 || tree.Waiting.IsEligible(node))];
        tree.Clusters.Network.SortByOrder(_nodes);
    }

    /// <summary>Any thread may read this without waiting.</summary>
    public (double Cost, int Moves, int Waiting) Best => _best.Value;

    private bool IsLimited => _terms.Most < _nodes.Count;

    /// <summary>
    /// Tries what regions cannot see: a tree built afresh, and the minimum spanning tree of each large cluster.
    /// </summary>
    public void Rebuild(CancellationToken cancellation)
    {
        var (clusters, network) = (_tree.Clusters, _tree.Clusters.Network);
        var roots = Enumerable.Range(0, network.NodeLimit).Where(node => clusters[node] == NodeStatus.Root);
        List<int> all = [.. roots, .. _nodes];
        network.SortByOrder(all);
        var fresh = FirstTree.Build(network, _tree.Rules, all, cancellation).Clusters.Forest;
        Offer(_nodes.ConvertAll(node => (node, fresh.UplinkOf(node))));
        foreach (var cluster in LargeClusters())
        {
            Offer(EsauWilliams.Plan(network, Millionths.Unlimited, cluster, _tree.Finder.CheapestToRoot, cancellation));
        }
    }

    /// <summary>Searches once for places for the waiting nodes. False where no search can find one.</summary>
    /// <param name="effort">How many steps to take for each node.</param>
    /// <param name="isOver">Asked before each area, and after every few thousand steps.</param>
    public bool Serve(Random random, int effort, Func<bool> isOver)
    {
        var (searched, isHopeful) = (new HashSet<int>(), false);
        int[] centres = [.. Locked(() => ServingArea.Frontier(_tree))];
        random.Shuffle(centres);
        var size = ServingArea.FewestNodes << random.Next(ServingArea.Doublings);
        foreach (var centre in centres.Where(node => !searched.Contains(node)).TakeWhile(_ => !isOver()))
        {
            var (area, mostMoves) = Locked(() =>
            {
                var taken = new ServingArea(_tree, centre, size, node => _homes[node]);
                return (taken, _mover.MovesAllowedAmong(taken.Nodes));
            });
            searched.UnionWith(area.Nodes);
            var search = new ServingSearch(area, _terms with { Most = mostMoves }, random);
            isHopeful |= search.IsHopeful || !area.IsWhole;
            Offer(search.IsHopeful ? search.Run(effort, isOver) : null);
        }

        return isHopeful || !centres.All(searched.Contains);
    }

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

    private void LowerCost(Random random, Func<double> elapsed)
    {
        if (_nodes.Count > WholeTreeNodes)
        {
            SearchRegions(random, elapsed);
        }
        else if (_nodes.Count > 0)
        {
            SearchWhole(random, elapsed);
        }
    }

    private List<List<int>> LargeClusters()
    {
        lock (_lock)
        {
            return [.. _nodes.Where(_tree.Clusters.IsAttached).GroupBy(_tree.Clusters.TopOf)
                .Select(cluster => cluster.ToList()).Where(cluster => cluster.Count > Neighbourhood.LargestCluster)];
        }
    }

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
            Offer(new Annealing(region, schedule, random).Run(steps => elapsed() < 1 ? steps : 1));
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
            Offer(new Annealing(region, hot, random) { Pool = canRecombine ? pool : null }.Run(For(0.45)));
            if (canRecombine)
            {
                var cooler = hot with { FirstTemperature = 0.15, LastTemperature = 0.05 };
                var cold = new Annealing(Whole().Region, cooler, random) { Pool = pool };
                var recombining = For(0.45);
                cold.Recombine(() => recombining(0) < 1);
                Offer(cold.Run(For(0.1)));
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

    private (Region Region, int MostMoves) TakeRegion(Func<Neighbourhood> pick)
    {
        lock (_lock)
        {
            var around = pick();
            var region = new Region(_tree, around, node => IsLimited ? _homes[node] : -1);
            return (region, _mover.MovesAllowedAmong(around.Movable));
        }
    }

    private T Locked<T>(Func<T> read)
    {
        lock (_lock)
        {
            return read();
        }
    }

    private void Offer(List<(int Node, Hop Uplink)>? plan)
    {
        lock (_lock)
        {
            // Another thread may have changed these clusters since, so the plan is merged like any from outside.
            _mover.TryMerge(plan ?? []);
            _tree.Clusters.Changed.Clear();
            _best = new((_forest.Cost, _mover.Moves, _tree.Waiting.EligibleCount));
        }
    }
}
