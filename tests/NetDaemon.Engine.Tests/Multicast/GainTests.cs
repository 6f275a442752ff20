using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Transactions.Events;
using NetDaemon.Engine.Trees;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests.Multicast;

public sealed class GainTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Gains_miss_no_improved_path_and_name_few_others(bool adds)
    {
        var measure = new PathMeasure(new LinkView(WeightNames.Delay, null, WithDirectedLinks: true), adds);
        var (improved, named) = (0, 0);
        for (var seed = 0; seed < 12; seed += 2)
        {
            var (topology, trees) = (new Topology(new Network()), new TreeSet());
            var before = new double[0, 0];
            foreach (var request in new CrowdedGrid(seed, side: 4, trees: 0).History(60))
            {
                Array.ForEach(request, change => EventDispatch.Apply(change, topology, trees, Limits.None));
                var (changes, now) = (new PathChanges(topology), AllPairs(topology, measure));
                var (gains, credit) = (Gain.AllOf(changes, measure, topology), new SearchCredit(0));
                credit.Grant(long.MaxValue);
                for (var pair = 0; pair < 16 * 16 && before.Length > 0; pair++)
                {
                    var (source, node, placements) = (pair / 16, pair % 16, new TreePlacements());
                    placements[node] = SlotPlacement.Root;
                    var tree = new TreePaths(source, placements, adds ? to => before[source, to] : null);
                    var isNamed = gains.Exists(gain => gain.MayImprove(tree, credit, default));
                    var isImproved = now[source, node] < before[source, node];

                    Assert.True(isNamed || !isImproved);
                    (improved, named) = (improved + (isImproved ? 1 : 0), named + (isNamed ? 1 : 0));
                }

                before = now;
                topology.Commit();
            }
        }

        Assert.InRange(named, 500, 3 * improved / 2);
    }

    [Fact]
    public void Shortest_path_trees_keep_every_promise_without_room_for_their_paths()
    {
        for (var seed = 0; seed < 3; seed++)
        {
            var network = new CheckedNetwork(new Network { Name = "n" }, new Limits { Memory = new NoRoomForCaches() });
            var trees = Enumerable.Range(0, 8).Select(number => MakeMulticast.Create(
                new TreeSpec(MakeMulticast.ShortestPath($"t{number}", $"{4 * number}", "1", "17", "33"))
                {
                    Tolerance = number % 2 * 0.2,
                }));
            foreach (var (step, request) in new CrowdedGrid(seed, side: 6, trees: 0).History(100).Index())
            {
                network.Apply(step == 0 ? [.. request, .. trees] : request);
            }
        }
    }

    /// <summary>Floyd and Warshall, by slot.</summary>
    private static double[,] AllPairs(Topology topology, PathMeasure measure)
    {
        var count = topology.Nodes.SlotCount;
        var best = new double[count, count];
        for (var pair = 0; pair < best.Length; pair++)
        {
            best[pair / count, pair % count] = pair / count == pair % count ? 0 : double.PositiveInfinity;
        }

        foreach (var link in topology.Links.InOrder().Select(slot => topology.Links[slot]))
        {
            foreach (var from in new[] { link.A, link.B }.Where(end => measure.View.Leads(link, end, topology)))
            {
                best[from, link.Other(from)] = Math.Min(best[from, link.Other(from)], link.Delay);
            }
        }

        for (var step = 0; step < count * best.Length; step++)
        {
            var (via, from, to) = (step / best.Length, step / count % count, step % count);
            best[from, to] = Math.Min(best[from, to], measure.Extend(best[from, via], best[via, to]));
        }

        return best;
    }
}
