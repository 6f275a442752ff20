using NetDaemon.Algorithms.Graphs;
using NetDaemon.Benchmarks.Multicast;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.Benchmarks.Cliffs;

/// <summary>
/// Many multicast trees with random members, on a grid of 10,000 nodes with random weights. The size is the number of
/// trees.
/// </summary>
internal static class MulticastShapes
{
    private const int Side = 100;
    private const int Receivers = 20;
    private const int Rounds = 5;

    private static readonly Graph Grid = new(Side * Side,
    [
        .. Enumerable.Range(0, Side * Side).Where(node => node % Side > 0).Select(node => new Edge(node - 1, node)),
        .. Enumerable.Range(Side, Side * (Side - 1)).Select(node => new Edge(node - Side, node)),
    ]);

    public static Shape[] All { get; } =
    [
        new("bottleneck", "5,000 bottleneck trees", 5000, trees =>
            Churn(Load(trees, (name, draw) => Bottleneck(name, draw(1)[0], draw(Receivers))))),
        new("shortest-path", "5,000 shortest-path trees", 5000, trees =>
            Churn(Load(trees, (name, draw) => ShortestPath(name, draw(1)[0], draw(Receivers))))),
        new("eccentricity", "1,000 eccentricity trees with 5 sources", 1000, trees =>
            Churn(Load(trees, (name, draw) => Eccentricity(name, draw(5), draw(Receivers))))),
        new("span-all", "1,000 bottleneck trees that span all nodes", 1000, WorstFlap),
        new("farthest", "1,000 farthest trees that each avoid 5 nodes", 1000, Previews),
    ];

    private static IEnumerable<Timing> Churn(NetworkState state)
    {
        var random = new Random(3);
        return Timing.Means(Rounds, Round);

        IEnumerable<Timing> Round(int round)
        {
            var (node, link) = (random.Next(Side * (Side - 1)) / 2 * 2, random.Next(Grid.Edges.Length));
            var (id, leaf) = (Networks.Id(node), $"leaf{round}");
            yield return Timing.Of("A leaf joins", state, Make.Join(leaf), Weighted(leaf, id, 1 + random.Next(999)));
            yield return Timing.Of(
                "A short diagonal link appears", state, Weighted(id, Networks.Id(node + Side + 1), 100));
            yield return Timing.Of("A link fails", state, Networks.Fail(link));
            yield return Timing.Of("It returns", state, Networks.Restore(link));
        }
    }

    private static IEnumerable<Timing> WorstFlap(int trees)
    {
        var state = Load(trees, (name, draw) =>
            new TreeSpec { Name = name, Bottleneck = new() { Source = draw(1)[0], SpanAll = true } });
        var link = WorstLink(state);
        yield return Timing.Of("The worst link fails", state, Networks.Fail(link));
        yield return Timing.Of("It returns", state, Networks.Restore(link));
    }

    private static IEnumerable<Timing> Previews(int trees)
    {
        var (state, random) =
            (Load(trees, (name, draw) => Farthest(name, draw(1)[0], draw(Receivers), draw(5))), new Random(3));
        return Timing.Means(Rounds, _ => Cut(random.Next(Grid.Edges.Length)));

        IEnumerable<Timing> Cut(int link)
        {
            yield return Timing.Of(
                "A preview of one cut", () => state.Fork(_ => true).Transact([Networks.Fail(link)], Limits.None));
            yield return Timing.Of("The cut itself", state, Networks.Fail(link));
            yield return Timing.Of("The link returns", state, Networks.Restore(link));
        }
    }

    /// <summary>Of the links that part the first tree most evenly, the one that moves most in a few trees.</summary>
    private static int WorstLink(NetworkState state)
    {
        var (placements, below) = (state.Trees[0].Placements, new int[Grid.NodeCount]);
        for (var node = 0; node < below.Length; node++)
        {
            for (var above = node; above >= 0; above = placements[above].Parent)
            {
                below[above]++;
            }
        }

        var few = state.Fork(name => string.CompareOrdinal(name, "t0005") < 0);
        return placements.All().OrderBy(held => Math.Abs((2 * below[held.Node]) - below.Length)).Take(150)
            .Select(held => held.Placement.Link).MaxBy(link => few.Fork(_ => true)
                .Transact([Networks.Fail(link)], Limits.None).Trees.Sum(tree => tree.Changes.Count));
    }

    /// <param name="spec">Of a tree, from its name and a function that draws so many further nodes.</param>
    private static NetworkState Load(int trees, Func<string, Func<int, string[]>, TreeSpec> spec)
    {
        var random = new Random(2);
        var state = Networks.Load(Grid, Networks.RandomWeights(new Random(1), Grid));
        for (var tree = 0; tree < trees; tree++)
        {
            var nodes = new Queue<int>(Networks.RandomNodes(random, Grid, 2 * Receivers));
            state.Transact([Create(spec($"t{tree:0000}", Draw))], Limits.None);

            string[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => Networks.Id(nodes.Dequeue()))];
        }

        return state;
    }
}
