using System.Numerics;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Engine.Tests;

/// <summary>Holds the searches for waiting nodes against a twin that tries every tree.</summary>
public sealed class ServingTests
{
    private const int Nodes = 13;

    private static readonly int Seeds = 4 * TestEffort.SeedCount(10);

    [Fact]
    public void Upkeep_serves_as_many_as_any_tree_that_keeps_those_who_are_served()
    {
        var gains = 0;
        foreach (var problem in Enumerable.Range(0, Seeds).Select(seed => new Problem(seed)))
        {
            // A tree that grows by joins is easily blocked.
            var network = CheckedNetwork.Declared();
            network.Apply([.. problem.Joins[..problem.Roots], problem.Create(), .. problem.Joins[problem.Roots..]]);
            var served = network.Tree("t").Attached.Sum(placement => 1 << Array.IndexOf(Problem.Ids, placement.Node));

            network.Settle("t");

            Assert.Equal((problem.Seed, problem.MostServed(served)), (problem.Seed, Attached(network)));
            gains += Attached(network) > BitOperations.PopCount((uint)served) ? 1 : 0;
        }

        Assert.InRange(gains, Seeds / 4, Seeds);
    }

    [Fact]
    public void A_new_tree_with_moves_and_a_search_for_one_not_in_use_serve_as_many_as_any_tree()
    {
        foreach (var problem in Enumerable.Range(0, Seeds).Select(seed => new Problem(seed)))
        {
            var (healing, plain, create) = (CheckedNetwork.Declared(), CheckedNetwork.Declared(), problem.Create());
            plain.Apply([.. problem.Joins[..problem.Roots], create.Clone(), .. problem.Joins[problem.Roots..]]);
            create.CreateTree.Upkeep = new Upkeep { MovesPerMinute = 1 };
            var (state, looks, most) = (plain.Engine.State, 0, problem.MostServed(0));

            healing.Apply([.. problem.Joins, create]);
            var search = new Optimization(state.Fork(_ => true), "t", null, isInUse: false, default);
            search.Search(1, () => search.Progress.Attached == most ? 1 : looks++ / 200.0);
            search.MergeInto(state);

            var solved = (int)state.Trees.Find("t")!.Summary.Attached;
            Assert.Equal((problem.Seed, most, most), (problem.Seed, Attached(healing), solved));
            Assert.Null(state.FirstFault());
        }
    }

    [Fact]
    public void Where_a_bottleneck_proves_that_no_more_can_be_served_upkeep_searches_once()
    {
        // The root has room for six, but all beyond its two neighbours must pass through m.
        var network = CheckedNetwork.Declared();
        network.Apply(
        [
            Join("r"), Join("a", Link("a", "r")), Join("b", Link("b", "r")), Join("m", Link("m", "a"), Link("m", "b")),
            Join("x", Link("x", "m")), Join("y", Link("y", "m")), Capacitated("t", 3, "r"),
        ]);
        var upkeep = network.Engine.State.UpkeepOf(network.Engine.State.Trees.Find("t")!, default);
        Assert.True(upkeep.IsServing);

        Assert.False(network.NextSearch("t", 100)!.Run(default));

        Assert.False(upkeep.IsServing);
    }

    private static int Attached(CheckedNetwork network) => (int)network.Tree("t").Summary.Attached;

    /// <summary>A sparse network whose capacity is tight. Some have two roots, demands, or limits on links.</summary>
    private sealed class Problem
    {
        public static readonly string[] Ids = [.. Enumerable.Range(0, Nodes).Select(node => $"{node}")];

        private readonly List<(int A, int B, int Limit)> _links = [];
        private readonly int[] _demands;
        private readonly int _capacity;

        public Problem(int seed)
        {
            var random = new Random(Seed = seed);
            Roots = seed % 5 == 0 ? 2 : 1;
            _demands = [.. Ids.Select(_ => seed % 2 == 0 ? 1 : random.Next(1, 4))];
            _capacity = (_demands[Roots..].Sum() / 3) + random.Next(2);
            for (var node = Roots; node < Nodes; node++)
            {
                int[] others = node < Roots + 3
                    ? [node % Roots]
                    : [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => random.Next(Roots, node))];
                _links.AddRange(others.Select(other => (node, other, seed % 3 == 0 ? random.Next(2, 12) : 99)));
            }

            Joins = [.. Ids.Select((id, node) => Join(
                new Node { Id = id, Demand = _demands[node] },
                [.. _links.Where(link => link.A == node).Select(link =>
                    new Link { A = id, B = Ids[link.B], Cost = random.Next(1, 9), Capacity = link.Limit })]))];
        }

        public int Seed { get; }

        public int Roots { get; }

        public Event[] Joins { get; }

        public Event Create()
        {
            var create = Capacitated("t", _capacity, Ids[..Roots]);
            create.CreateTree.Capacitated.RespectLinkCapacity = Seed % 3 == 0;
            return create;
        }

        /// <summary>The most nodes that a tree can serve, where some must be among them.</summary>
        public int MostServed(int required)
        {
            // For each set, as bits: the nodes from which it can hang, in any number of branches.
            var hangsFrom = new int[1 << Nodes];
            var asBranch = new int[1 << Nodes];
            var (roots, most) = ((1 << Roots) - 1, Roots);
            hangsFrom[0] = -1;
            var fromRoots = new bool[1 << Nodes];
            fromRoots[0] = true;
            for (var set = 1 << Roots; set < 1 << Nodes; set += 1 << Roots)
            {
                var load = Enumerable.Range(0, Nodes).Sum(node => ((set >> node) & 1) * _demands[node]);
                foreach (var (a, b, _) in _links.Where(link => load <= Math.Min(link.Limit, _capacity)))
                {
                    asBranch[set] |= (CanTop(set, a) ? 1 << b : 0) | (CanTop(set, b) ? 1 << a : 0);
                }

                for (var part = set; part > 0; part = (part - 1) & set)
                {
                    hangsFrom[set] |= asBranch[part] & hangsFrom[set ^ part] & ~set;
                    fromRoots[set] |= (asBranch[part] & roots) != 0 && fromRoots[set ^ part];
                }

                var counts = fromRoots[set] && (required & ~roots & ~set) == 0;
                most = counts ? Math.Max(most, Roots + BitOperations.PopCount((uint)set)) : most;
            }

            return most;

            bool CanTop(int set, int node) =>
                ((set >> node) & 1) == 1 && ((hangsFrom[set ^ (1 << node)] >> node) & 1) == 1;
        }
    }
}
