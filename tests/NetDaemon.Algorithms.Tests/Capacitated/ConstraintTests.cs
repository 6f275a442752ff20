using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.Improving;
using NetDaemon.Algorithms.Capacitated.Search;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Testing.Capacitated;

namespace NetDaemon.Algorithms.Tests.Capacitated;

/// <summary>A constraint that no algorithm has heard of holds all the same, because each asks the one set.</summary>
public sealed class ConstraintTests
{
    [Theory]
    [InlineData("uniform")]
    [InlineData("mixed")]
    [InlineData("declared")]
    public void A_new_constraint_holds_through_building_joins_repairs_and_searches(string shape)
    {
        foreach (var (seed, rule) in Enum.GetValues<JoinRule>().Index())
        {
            var layout = new Layouts(shape, seed);
            var network = layout.Fill(50);
            var rules = new Rules(new ConstraintSet(20 * Millionths.One, new MostHops(3)), rule);
            Assert.NotNull(Check(network.Build(rules with { Constraints = new(rules.Constraints.Capacity) })));

            var tree = network.Build(rules);
            Assert.Null(Check(tree));
            for (var step = 0; step < 15; step++)
            {
                network.Leave(network.Nodes[layout.Random.Next(3, 40)], tree);
                Assert.Null(Check(tree));
                var node = layout.Add(oneInLinkedToRoot: 1);
                PlainNetwork.Join(tree, node);
                Assert.Null(Check(tree));
                BudgetSearch.Run(tree, [node], _ => -1, budget: 8);
                Assert.Null(Check(tree));
            }

            var (optimizer, looks) = (new Optimizer(tree, new MoveTerms(int.MaxValue)), 0);
            optimizer.Rebuild(default);
            optimizer.Work(new Random(seed), () => looks++ / 40.0);
            Assert.Null(Check(tree));
            Assert.Equal(0, tree.Waiting.EligibleCount);

            Violation? Check(LiveTree tree) => rules.Constraints.FirstViolation(network, BranchesOf(tree, network));
        }
    }

    private static List<Branch> BranchesOf(LiveTree tree, PlainNetwork network)
    {
        var clusters = tree.Clusters;
        var nodes = network.Nodes.Where(network.IsRoot).SelectMany(clusters.Forest.ChildrenOf)
            .SelectMany(gate => clusters.SumLoads(gate, []));
        return [.. nodes.Reverse()
            .Select(node => new Branch(node, clusters.Forest.UplinkOf(node), clusters.LoadOf(node)))];
    }

    private sealed class MostHops(int most) : Constraint
    {
        public override bool AllowsShape(Clusters clusters, in Piece piece, Hop hop) =>
            PathUp(clusters, hop.To).Count + (piece.Top < 0 ? 0 : Height(clusters, piece.Top, piece.Entry)) <= most;

        public override bool AllowsTakeOver(Clusters clusters, int node, Hop toRoot, Hop toMember) =>
            2 + Height(clusters, clusters.TopOf(toMember.To), toMember.To) <= most;

        public override Violation? FirstViolation(INetworkView network, IReadOnlyList<Branch> branches)
        {
            var hops = new Dictionary<int, int>();
            foreach (var (node, uplink, _) in branches.Reverse())
            {
                if ((hops[node] = hops.GetValueOrDefault(uplink.To) + 1) > most)
                {
                    return new Violation(node, "is too deep");
                }
            }

            return null;
        }

        private static List<int> PathUp(Clusters clusters, int node) =>
            node < 0 ? [] : [node, .. PathUp(clusters, clusters.Forest.ParentOf(node))];

        /// <summary>The most links from an entry to another node of its subtree.</summary>
        private static int Height(Clusters clusters, int top, int entry) => clusters.Forest.Subtree(top, []).Max(node =>
        {
            var (one, other) = (PathUp(clusters, node), PathUp(clusters, entry));
            return one.Count + other.Count - (2 * one.Intersect(other).Count());
        });
    }
}
