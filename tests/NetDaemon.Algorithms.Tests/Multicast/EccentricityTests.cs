using NetDaemon.Algorithms.Eccentricity;
using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Tests.Multicast;

public sealed class EccentricityTests
{
    // The distances from the ends of edge (u, w) in the example of Krumme and Fragopoulou's section 4.
    private const double PaperEdge = 12;
    private static readonly EndDistances[] PaperSources = [new(6, 18), new(12, 13), new(11, 11), new(17, 7)];
    private static readonly EndDistances[] PaperReceivers = [new(18, 25), new(23, 21), new(28, 16)];

    [Fact]
    public void The_staircase_has_the_corners_of_the_papers_equation_19()
    {
        List<EndDistances> corners = [];

        new Staircase().FindCorners(PaperSources, PaperEdge, corners);

        Assert.Equal([new(6, 13), new(12, 7), new(17, 5)], corners);
    }

    [Fact]
    public void The_papers_example_has_eccentricity_42()
    {
        var (eccentricity, offset) = new Staircase().BestPoint(PaperSources, PaperReceivers, PaperEdge);

        Assert.Equal(42, eccentricity);
        Assert.Equal(42, Radius(PaperSources, offset) + Radius(PaperReceivers, offset));

        // The paper splits the edge at 3, which is as good.
        Assert.Equal(42, Radius(PaperSources, 3) + Radius(PaperReceivers, 3));

        static double Radius(EndDistances[] members, double offset) =>
            members.Max(member => Math.Min(member.A + offset, member.B + PaperEdge - offset));
    }

    [Fact]
    public void The_tree_matches_the_best_of_all_Steiner_trees_and_so_does_a_repair_of_any_other()
    {
        var centresInsideEdges = 0;
        for (var seed = 0; seed < 600; seed++)
        {
            var random = new Random(seed);
            var small = SmallGraph.Draw(random, random.Next(2, 8), random.Next(3, 11), directedShare: 0);
            var part = small.ReachableFrom(0);
            int[] sources = [0, .. part.Skip(1).Where(_ => random.Next(2) == 0)];
            int[] receivers = [.. part.Where(_ => random.Next(3) > 0)];
            var problem = new EccentricityProblem(small.Graph, small.Weights, sources, receivers);
            var trees = small.TreesFrom(0).ToArray();
            var best = trees.Where(tree => tree.Nodes.IsSupersetOf(problem.Members))
                .Min(tree => EccentricityOf(small, problem, tree.Edges));
            var oldEdges = trees[random.Next(trees.Length)].Edges.Where(_ => random.Next(5) > 0).ToArray();
            var old = Enumerable.Range(0, small.Weights.Length).Select(oldEdges.Contains).ToArray();

            var optimum = KrummeFragopoulou.Solve(problem);

            Assert.Equal(best, optimum.Eccentricity, 1e-12);
            Assert.Equal(best, Checked(small, problem, CentreScan.Solve(problem, default).PathsFromCentre()), 1e-12);
            Assert.Equal(best, Checked(small, problem, optimum.PathsFromCentre()), 1e-12);
            Assert.Equal(best, Checked(small, problem, CalmRepair.Of(optimum, old, optimum.Eccentricity)), 1e-12);
            Assert.InRange(Checked(small, problem, CalmRepair.Of(optimum, old, best * 1.3)), 0, (best * 1.3) + 1e-12);
            centresInsideEdges += optimum.Around.Root == small.Graph.NodeCount ? 1 : 0;
        }

        Assert.InRange(centresInsideEdges, 25, 600);
    }

    [Fact]
    public void Choosing_members_and_pruning_edges_lose_nothing_against_every_member_on_every_edge()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var random = new Random(seed);
            var small = SmallGraph.Draw(random, 150, random.Next(150, 400), directedShare: 0);
            var part = small.ReachableFrom(small.Graph.Edges[0].A);
            var problem = new EccentricityProblem(
                small.Graph, small.Weights, random.GetItems(part, random.Next(1, 30)), random.GetItems(part, 40));
            var from = problem.Members.Distinct()
                .ToDictionary(member => member, member => ShortestPaths.From(small.Graph, small.Weights, [member]));
            EndDistances[] Points(int[] members, Edge edge) =>
                Array.ConvertAll(members, member =>
                    new EndDistances(from[member].Distance[edge.A], from[member].Distance[edge.B]));

            var best = small.Graph.Edges.ToArray().Index().Where(edge => part.Contains(edge.Item.A)).Min(edge =>
                new Staircase().BestPoint(
                    Points(problem.Sources, edge.Item),
                    Points(problem.Receivers, edge.Item),
                    small.Weights[edge.Index]).Eccentricity);

            Assert.Equal(best, Checked(small, problem, KrummeFragopoulou.Solve(problem).PathsFromCentre()), 1e-9);
            Assert.Equal(best, CentreScan.Solve(problem, default).Eccentricity, 1e-9);
        }
    }

    [Fact]
    public void A_ring_of_members_is_opened_at_its_longest_edge()
    {
        const int Nodes = 300;
        var ring = new Graph(Nodes, [.. Enumerable.Range(0, Nodes).Select(node => new Edge(node, (node + 1) % Nodes))]);
        var lengths = Arrays.Filled(Nodes, 2.0);
        lengths[77] = 3;
        int[] all = [.. Enumerable.Range(0, Nodes)];

        var tree = KrummeFragopoulou.Solve(new EccentricityProblem(ring, lengths, all, all)).PathsFromCentre();

        Assert.Equal(2 * (Nodes - 1), tree.Eccentricity);
        Assert.Equal([77], all.Where(edge => !tree.Uses[edge]));
    }

    private static double EccentricityOf(SmallGraph small, EccentricityProblem problem, int[] edges) => problem.Sources
        .Select(source => small.Distances(edges, source))
        .SelectMany(distances => problem.Receivers.Select(receiver => distances[receiver]))
        .Append(0).Max();

    /// <summary>The tree's eccentricity, once it is seen to be a tree whose leaves are members.</summary>
    private static double Checked(SmallGraph small, EccentricityProblem problem, SharedTree tree)
    {
        var edges = Enumerable.Range(0, small.Weights.Length).Where(edge => tree.Uses[edge]).ToArray();
        var nodes = small.Distances(edges, problem.Sources[0]).Keys;
        Assert.Equal(edges.Length + 1, nodes.Count);
        Assert.Empty(problem.Members.Except(nodes));
        Assert.All(nodes.Except(problem.Members), relay =>
            Assert.True(small.Graph.ArcsFrom(relay).ToArray().Count(arc => tree.Uses[arc.Edge]) > 1));
        Assert.Equal(EccentricityOf(small, problem, edges), tree.Eccentricity, 1e-12);
        return tree.Eccentricity;
    }
}
