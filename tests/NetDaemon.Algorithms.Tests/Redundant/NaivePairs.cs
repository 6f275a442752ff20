using NetDaemon.Algorithms.Redundant;
using NetDaemon.Algorithms.Tests.Multicast;

namespace NetDaemon.Algorithms.Tests.Redundant;

/// <summary>Judges pairs by taking each node and edge out in turn. Edges go by their complements.</summary>
internal static class NaivePairs
{
    public static PairProblem Draw(Random random, int mostNodes, bool isShortOfRoom)
    {
        var nodes = random.Next(2, mostNodes + 1);
        var (graph, weights) = SmallGraph.Draw(random, nodes, random.Next(nodes, 2 * nodes), directedShare: 0);
        var share = random.NextDouble();
        return new PairProblem(graph, weights, 0, Enumerable.Range(0, nodes).Where(_ => random.NextDouble() < share))
        {
            Room = isShortOfRoom ? random.GetItems<byte>([0, 1, 1, 1, 2, 2], 2 * weights.Length) : null,
        };
    }

    /// <summary>Null where no path has room.</summary>
    public static HashSet<int>? Unavoidable(PairProblem problem, int receiver) =>
        !Reaches(problem, receiver, int.MaxValue) ? null
        : [.. Enumerable.Range(-problem.Weights.Length, problem.Weights.Length + problem.Graph.NodeCount)
            .Where(part => part != problem.Source && !Reaches(problem, receiver, part))];

    public static HashSet<int> PathOf(TreePair pair, int side, int receiver)
    {
        HashSet<int> parts = [];
        for (var node = receiver; node != pair.Problem.Source; node = pair.ParentOf(side, node))
        {
            Assert.True(parts.Add(node) && parts.Add(~pair.EdgeTo(side, node)));
        }

        return parts;
    }

    /// <summary>Asserts that the trees fit and have no spare relay, and counts their flaws.</summary>
    public static (int Missing, long Excess) FlawsOf(TreePair pair)
    {
        var (problem, missing, excess) = (pair.Problem, 0, 0L);
        foreach (var side in TreePair.Sides)
        {
            var held =
                Enumerable.Range(0, problem.Graph.NodeCount).Where(node => pair.EdgeTo(side, node) >= 0).ToList();
            var needed = held.Where(problem.IsReceiver).SelectMany(receiver => PathOf(pair, side, receiver));
            Assert.Equal(held, needed.Where(part => part >= 0).Distinct().Order());
            Assert.All(held, node => Assert.True(pair.Fits(side, pair.EdgeTo(side, node), node)));
        }

        foreach (var receiver in problem.Receivers)
        {
            var paths = TreePair.Sides.Where(side => pair.Holds(side, receiver))
                .Select(side => PathOf(pair, side, receiver)).ToList();
            var unavoidable = Unavoidable(problem, receiver);
            missing += (unavoidable is null ? 0 : HasRoomForTwo(problem, receiver) ? 2 : 1) - paths.Count;
            excess += paths is [var first, var second] ? first.Intersect(second).Except(unavoidable!).Count() : 0;
        }

        return (missing, excess);
    }

    /// <summary>The least weight of any two trees without a flaw.</summary>
    public static double LightestPair(PairProblem problem)
    {
        var small = new SmallGraph(problem.Graph, problem.Weights);
        var wanted = problem.Receivers.Intersect(small.ReachableFrom(problem.Source)).ToArray();
        var unavoidable = Array.ConvertAll(wanted, receiver => Unavoidable(problem, receiver)!);
        var trees = small.TreesFrom(problem.Source).Where(tree => tree.Nodes.IsSupersetOf(wanted))
            .Select(tree => (Weight: tree.Edges.Sum(edge => problem.Weights[edge]), Paths: PathsIn(tree.Edges)))
            .ToList();
        return (from first in trees
                from second in trees
                where unavoidable.Index().All(each => !first.Paths[each.Index].Overlaps(second.Paths[each.Index]))
                select first.Weight + second.Weight).Min();

        HashSet<int>[] PathsIn(int[] edges) => [.. wanted.Select((receiver, index) => edges
            .Where(edge => !small.Distances([.. edges.Except([edge])], problem.Source).ContainsKey(receiver))
            .SelectMany(edge => (int[])[~edge, problem.Graph.Edges[edge].A, problem.Graph.Edges[edge].B])
            .Except([problem.Source, .. unavoidable[index]]).ToHashSet())];
    }

    // By Menger's theorem, only an arc with room for one that every path takes stands in the way of two.
    private static bool HasRoomForTwo(PairProblem problem, int receiver) => problem.Room is null
        || Enumerable.Range(0, problem.Room.Length).All(arc => problem.Room[arc] != 1
            || Reaches(problem, receiver, int.MaxValue, arc));

    private static bool Reaches(PairProblem problem, int receiver, int without, int withoutArc = -1)
    {
        HashSet<int> reached = [problem.Source];
        for (var open = new Stack<int>(reached); open.TryPop(out var node);)
        {
            foreach (var (to, edge) in problem.Graph.ArcsFrom(node))
            {
                if (to != without && ~edge != without && problem.ArcOf(edge, to) != withoutArc
                    && problem.RoomOn(edge, to) > 0 && reached.Add(to))
                {
                    open.Push(to);
                }
            }
        }

        return reached.Contains(receiver);
    }
}
