using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Kinds.Multicast.FromSource;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Transactions.Events;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests.Multicast;

public sealed class SharedPathsTests
{
    private static readonly LinkView Delays = new(WeightNames.Delay, null, WithDirectedLinks: true);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Mended_paths_are_the_very_paths_that_are_computed_afresh_and_name_every_new_label(bool bottlenecks)
    {
        var mended = 0;
        for (var seed = 0; seed < 6; seed++)
        {
            var (grid, state) =
                (new FlappingGrid(seed, side: 14), new NetworkEngine(new Network(), new Limits()).State);
            state.Transact([.. grid.Build()], new Limits());
            var work = NewWork(state.Topology);
            var (nodes, seen, before) = (state.Topology.Nodes.InOrder(), default(LogReader), Array.Empty<double>());
            for (var step = 0; step < 300; step++)
            {
                // Sometimes the paths fall far behind.
                for (var requests = step % 50 == 49 ? 300 : 1 + (step % 3); requests > 0; requests--)
                {
                    foreach (var change in grid.NextRequest(trees: 0))
                    {
                        EventDispatch.Apply(change, state.Topology, state.Trees, Limits.None);
                    }

                    work.Follow(new RequestChanges(state.Topology));
                    state.Topology.Commit();
                }

                var (live, fresh) = (PathsIn(work), PathsIn(NewWork(state.Topology)));

                Assert.Equal(nodes.Select(fresh.LabelOf), nodes.Select(live.LabelOf));
                Assert.Equal(nodes.Select(fresh.LinkTo), nodes.Select(live.LinkTo));
                if (seen.ReadOn(live.Relabelled) is { } relabelled)
                {
                    Assert.Equal(nodes.Where(node => before[node] != live.LabelOf(node)), relabelled.Order());
                    mended++;
                }

                before = Array.ConvertAll(nodes, live.LabelOf);
            }
        }

        Assert.InRange(mended, 1500, 1799);

        static MulticastWork NewWork(Topology topology) => new(topology, new PathChanges(topology), Limits.None);

        LivePaths PathsIn(MulticastWork work) => bottlenecks
            ? BottleneckPathTree.From(0, new DelayPenalties(), work, default)
            : LiveDistances.From(new NodeSet(3, 100), Delays, work, default);
    }

    [Fact]
    public void A_pool_that_is_too_small_for_a_round_of_trees_still_serves_most_of_what_fits()
    {
        var (pool, made) = (new CachePool(budgetBytes: 50), 0);
        for (var request = 0; request < 10; request++)
        {
            pool.Age();
            made = 0;
            for (var key = 0; key < 100; key++)
            {
                Assert.Equal($"{key}", pool.Get(key, () => Made($"{key}"), bytes: 1));
            }
        }

        Assert.InRange(made, 50, 60);

        string Made(string value)
        {
            made++;
            return value;
        }
    }

    private sealed record DelayPenalties() : Penalties(Delays, IsNegated: false)
    {
        public override double Of(in LinkRecord link) => link.Delay;

        public override double OfLoneSource(int source) => 0;
    }
}
