using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Capacitated.Building;
using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.Improving;
using NetDaemon.Algorithms.Capacitated.Rewiring;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Algorithms.Spatial;
using NetDaemon.Testing.Capacitated;

namespace NetDaemon.Algorithms.Tests.Capacitated;

/// <summary>The first tree and the search of a tree with constraints. Every search here counts its steps.</summary>
public sealed class RewiringTests
{
    private const int Roots = 2;

    [Fact]
    public void A_tiny_tree_serves_as_many_and_costs_as_little_as_the_best_of_all()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var (network, rules) = RandomProblem(new Random(seed), terminals: 5);
            var (served, cost) = BestOfAll(network, rules.Constraints);

            var tree = FirstTreeOf(network, rules);
            var most = Census.Of(tree).MostServed;
            Optimize(tree, looks: 300);
            var found = Uplinks(network, tree);

            Assert.True(IsValid(network, rules.Constraints, found), $"seed {seed}");
            Assert.Equal((seed, served), (seed, found.Count(uplink => uplink.Exists)));
            Assert.True(served < 5 || tree.Clusters.Forest.Cost <= cost * (1 + 1e-9), $"seed {seed}");
            Assert.InRange(most, served, 5);
        }
    }

    [Fact]
    public void The_lower_bound_of_a_rough_tree_is_no_more_than_the_best_of_all()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var (network, rules) = RandomProblem(new Random(seed), terminals: 5);
            if (network.Build(rules) is { Waiting.EligibleCount: 0 } tree)
            {
                var best = BestOfAll(network, rules.Constraints).Cost;
                Assert.InRange(LowerBound.Of(tree, CancellationToken.None), 0, best * (1 + 1e-9));
            }
        }
    }

    [Fact]
    public void The_tree_allows_every_plan_for_a_part_of_it_as_it_stands()
    {
        var plans = 0;
        for (var seed = 0; seed < 60; seed++)
        {
            var random = new Random(seed);
            var (network, rules) = RandomProblem(random, terminals: 40);
            var tree = network.Build(rules);
            var (before, some) = (Uplinks(network, tree), network.Nodes.FindAll(_ => random.Next(3) > 0));
            var patch =
                PatchReader.Read(tree, some, some.FindAll(tree.Waiting.IsEligible), tree.Clusters.Forest.ParentOf);
            var effort = new Effort(Steps: 500, Heat: 0.3) { MostMoves = 6 };
            if (Rewirer.Run(patch, effort, seed, done => done) is not { } plan)
            {
                continue;
            }

            var after = before.ToList();
            plan.ForEach(step => after[step.Node - Roots] = step.Uplink);
            plans++;

            Assert.True(IsValid(network, rules.Constraints, after), $"seed {seed}");
            Assert.InRange(before.Zip(after).Count(node => node.First.Exists && node.First.To != node.Second.To), 0, 6);
            Assert.True(Figures(after).CompareTo(Figures(before)) < 0, $"seed {seed}");
            Assert.True(new Mover(tree, _ => -1, new MoveTerms(int.MaxValue)).TryMerge(plan), $"seed {seed}");
        }

        Assert.InRange(plans, 30, 60);
    }

    [Theory]
    [InlineData(12, 4)]
    [InlineData(13, 5)]
    [InlineData(14, 7)]
    public void Strings_on_the_fewest_gates_are_the_shortest_there_are(int turbines, int capacity)
    {
        var random = new Random(turbines);
        (double X, double Y)[] points = [.. Enumerable.Range(0, turbines).Select(index =>
            ((5 * (index % 4)) + random.NextDouble(), (3 * (index / 4)) + random.NextDouble()))];
        var gates = (turbines + capacity - 1) / capacity;
        var tree = FirstTreeOf(PlainNetwork.MeshOf([(6, -4), .. points]), Strings(capacity, gates, noCrossings: false));

        Optimize(tree, looks: 1500);

        Assert.Equal(ExactStrings.Length((6, -4), points, capacity, gates), tree.Clusters.Forest.Cost, 1e-9);
    }

    [Theory]
    [InlineData(1, false, false)]
    [InlineData(1, true, false)]
    [InlineData(3, true, false)]
    [InlineData(3, true, true)]
    public void The_first_tree_fills_every_string_of_the_fewest_gates(int roots, bool noCrossings, bool isSphere)
    {
        var (network, random) = (new PlainNetwork(isMesh: true, new Metric(isSphere), roots), new Random(roots));
        for (var node = 0; node < roots + 2100; node++)
        {
            network.Add(10 * random.NextDouble(), 50 + (5 * random.NextDouble()));
        }

        var tree = network.Build(Strings(capacity: 7, 300 / roots, noCrossings));

        Assert.Equal(0, tree.Waiting.EligibleCount);
    }

    [Theory]
    [InlineData(8, 9, 100, 72, "a cluster holds at most 8, so they need 10 gates, and the roots can have 9")]
    [InlineData(3, 20, 100, 60, "a cluster holds at most 3, so they need 27 gates, and the roots can have 20")]
    [InlineData(8, 20, 75, 75, "their demand is 80, and the roots' limits allow 75")]
    [InlineData(8, 10, 80, 80, null)]
    public void Counting_says_how_many_can_be_served_and_the_first_tree_serves_them(
        int hops, int gates, int load, int served, string? cause)
    {
        var network = PlainNetwork.MeshOf(Enumerable.Range(0, 81).Select(index => (index % 9 * 1.0, index / 9 * 1.0)));
        var limits = new Limits { MostChildren = 1, MostHops = hops, EachRoot = new(gates, load * Millionths.One) };

        var tree = FirstTreeOf(network, RulesOf(8, limits));

        Assert.Equal(80 - served, tree.Waiting.EligibleCount);
        Assert.Equal(
            cause is null ? null : $"can serve at most {served} of 80 nodes: {cause}", Census.Of(tree).Shortfall);
    }

    [Fact]
    public void Counting_leaves_out_what_lies_beyond_the_hops_and_the_longest_link()
    {
        var network = PlainNetwork.MeshOf(Enumerable.Range(0, 11).Select(index => (1.0 * index, 0.0)));

        var tree = FirstTreeOf(network, RulesOf(100, new Limits { MostHops = 3, MostLinkCost = 2 }));

        Assert.Equal((6, 4), (Census.Of(tree).MostServed, tree.Waiting.EligibleCount));
    }

    private static Rules RulesOf(int capacity, Limits limits, params Constraint[] others) =>
        new(new ConstraintSet(capacity * Millionths.One, others) { Limits = limits });

    private static Rules Strings(int capacity, int gates, bool noCrossings) => RulesOf(
        capacity,
        new Limits { MostChildren = 1, NoCrossings = noCrossings, EachRoot = new(gates, Millionths.Unlimited) });

    private static LiveTree FirstTreeOf(PlainNetwork network, Rules rules)
    {
        var tree = network.Build(rules);
        FirstServing.Run(tree, CancellationToken.None);
        return tree;
    }

    /// <summary>Its clock moves on each time that the search looks at it.</summary>
    private static void Optimize(LiveTree tree, int looks)
    {
        var taken = 0.0;
        new Optimizer(tree, new MoveTerms(int.MaxValue)).Work(new Random(1), () => ++taken / looks);
    }

    private static (PlainNetwork Network, Rules Rules) RandomProblem(Random random, int terminals)
    {
        var network = new PlainNetwork(isMesh: random.Next(2) == 0, new Metric(IsSphere: random.Next(3) == 0), Roots);
        var heaviest = random.Next(1, 4);
        for (var node = 0; node < Roots + terminals; node++)
        {
            network.Add(random.NextDouble(), random.NextDouble(), random.Next(1, heaviest + 1));
        }

        for (var link = 0; !network.IsMesh && link < 4 * terminals; link++)
        {
            var a = random.Next(Roots, network.NodeLimit);
            var b = random.Next(a);
            network.LinkCapacities[link] = random.Next(2, 9) * Millionths.One;
            network.Link(
                a, b, network.Metric.Distance(network.PointOf(a), network.PointOf(b)) * (1 + random.NextDouble()));
        }

        var pin = network.AllHops(Roots).Where(hop => hop.To >= Roots).Take(random.Next(3) == 0 ? 1 : 0);
        var limits = new Limits
        {
            MostChildren = random.Next(1, 4),
            MostHops = Sometimes(random.Next(2, 4)),
            NoCrossings = random.Next(2) == 0,
            EachRoot = new(Sometimes(1 + random.Next(terminals / 2)), Sometimes(terminals) * Millionths.One),
        };
        limits = network.IsMesh && pin.Any() ? limits with { Pins = new([(Roots, pin.First().To)]) } : limits;
        return (network, RulesOf(random.Next(6, 9), limits, random.Next(2) == 0 ? [new LinkCapacity()] : []));

        int Sometimes(int limit) => random.Next(2) == 0 ? limit : int.MaxValue;
    }

    private static List<Hop> Uplinks(PlainNetwork network, LiveTree tree) =>
        network.Nodes[Roots..].ConvertAll(tree.Clusters.Forest.UplinkOf);

    private static (int Waiting, double Cost) Figures(List<Hop> uplinks) =>
        (uplinks.Count(uplink => !uplink.Exists), uplinks.Where(uplink => uplink.Exists).Sum(uplink => uplink.Cost));

    /// <summary>Tries every uplink, and none, for each node.</summary>
    private static (int Served, double Cost) BestOfAll(PlainNetwork network, ConstraintSet constraints)
    {
        var choices = network.Nodes[Roots..].ConvertAll(node => network.AllHops(node).Append(Hop.None).ToList());
        var (best, uplinks) = ((Waiting: int.MaxValue, Cost: 0.0), new List<Hop>());
        Extend(0, 0);
        return (choices.Count - best.Waiting, best.Cost);

        void Extend(int waiting, double cost)
        {
            if ((waiting, cost).CompareTo(best) >= 0)
            {
                return;
            }

            if (uplinks.Count == choices.Count)
            {
                best = IsValid(network, constraints, uplinks) ? (waiting, cost) : best;
                return;
            }

            foreach (var hop in choices[uplinks.Count])
            {
                uplinks.Add(hop);
                Extend(waiting + (hop.Exists ? 0 : 1), cost + (hop.Exists ? hop.Cost : 0));
                uplinks.RemoveAt(uplinks.Count - 1);
            }
        }
    }

    /// <summary>The rules written out again, on nothing but each terminal's uplink.</summary>
    private static bool IsValid(PlainNetwork network, ConstraintSet constraints, List<Hop> uplinks)
    {
        var (limits, loads) = (constraints.Limits, new long[network.NodeLimit]);
        var served = network.Nodes.FindAll(node => node >= Roots && ParentOf(node) >= 0);
        foreach (var node in served)
        {
            var hops = 0;
            for (var above = node; above >= Roots && hops <= uplinks.Count; above = ParentOf(above), hops++)
            {
                loads[above] += network.DemandOf(node);
                if (ParentOf(above) < 0)
                {
                    return false;
                }
            }

            if (hops > Math.Min(limits.MostHops, uplinks.Count))
            {
                return false;
            }
        }

        var children = served.ToLookup(ParentOf);
        return served.TrueForAll(node => children[node].Count() <= limits.MostChildren
                && loads[node] <= Int128.Min(constraints.Capacity, constraints.LimitOf(network, uplinks[node - Roots]))
                && !(limits.NoCrossings && served.Exists(other => LineOf(node).Crosses(LineOf(other), network.Metric))))
            && Enumerable.Range(0, Roots).All(root => children[root].Count() <= limits.EachRoot.MostGates
                && children[root].Sum(gate => loads[gate]) <= limits.EachRoot.MostLoad)
            && limits.Pins.All.All(pin => ParentOf(pin.A) == pin.B || ParentOf(pin.B) == pin.A
                || Math.Max(ParentOf(pin.A), ParentOf(pin.B)) < 0);

        int ParentOf(int node) => uplinks[node - Roots].To;

        Segment LineOf(int node) => new(network.PointOf(node), network.PointOf(ParentOf(node)));
    }
}
