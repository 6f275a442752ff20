using NetDaemon.Engine.Queries;
using NetDaemon.Engine.Tests.Healing;
using NetDaemon.Testing;
using NetDaemon.Testing.Promises;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;
using static NetDaemon.Testing.MakeMulticast;

namespace NetDaemon.Engine.Tests.Twins;

public sealed class TwinHistoryTests
{
    private static readonly int Seeds = TestEffort.SeedCount(6);

    [Fact]
    public void Pairs_decide_the_same_after_restarts_and_in_previews() => ForEachSeed(seed => HistoryCheck.Run(
        new Network { Name = "n" }, new RandomTwinEvents(seed, 8 + (seed % 3 * 4), reserves: seed % 2 == 0), 120, ""));

    [Fact]
    public void Whatever_a_request_leaves_shared_is_mended_within_two_seconds()
    {
        var steps = 0;
        ForEachSeed(seed =>
        {
            var (random, network) = (new Random(seed), new HealingNetwork(new Network()));
            var events = new RandomTwinEvents(seed, 8 + (seed % 3 * 4), reserves: seed % 3 == 0);
            for (var step = 0; step < 120; step++)
            {
                network.Apply(events.NextRequest(network.Model));
                CheckAnswers(network);
                var pause = random.Next(3) * 0.05;
                steps += network.Wait(pause).Count;
                Interrupt(random, network);
                if (random.Next(3) > 0)
                {
                    steps += network.Wait(2 - pause).Count;
                    Assert.Null(network.Engine.State.MendDue);
                    Pairs(network).Where(pair => pair.First.Spec.Bandwidth == 0).ToList()
                        .ForEach(pair => TwinPromises.CheckApart(network.Model, pair.First, pair.Twin));
                }
            }
        });
        Assert.InRange(steps, Seeds, int.MaxValue);
    }

    [Fact]
    public void After_overlapping_failures_a_pair_ends_as_the_very_trees_that_it_was() => ForEachSeed(seed =>
    {
        var (random, network) = (new Random(seed), Grid(seed, new Upkeep { Revert = true }));
        var before = network.Shape();
        for (var outage = 0; outage < 3; outage++)
        {
            for (var step = 0; step < 8; step++)
            {
                network.Apply(FailOrRestore(random, network));
                network.Wait(random.GetItems<double>([0, 0.1, 2, 12], 1)[0]);
                Interrupt(random, network);
            }

            network.RestoreAll().ToList().ForEach(restore => network.Apply(restore));
            network.Wait(30);
            Assert.Equal(before, network.Shape());
            Assert.All(network.Mirror.Trees.Values, tree => Assert.Equal(0u, tree.Summary.Detoured));
        }
    });

    [Fact]
    public void Upkeep_lowers_each_tree_within_its_moves_and_keeps_the_paths_apart()
    {
        var gains = 0;
        ForEachSeed(seed =>
        {
            var (random, network) = (new Random(seed), Grid(seed, new Upkeep { MovesPerMinute = 3 }));
            for (var step = 0; step < 12; step++)
            {
                network.Apply(FailOrRestore(random, network));
                network.Wait(2);
                foreach (var name in (string[])["tv", "backup"])
                {
                    var before = network.Mirror.Trees[name].Summary.Objective;
                    if (network.Improve(name, mostMoves: 3) is { } commit)
                    {
                        Assert.InRange(Trees.Proposal.MovesIn(commit.Trees), 0, 3);
                        Assert.True(network.Mirror.Trees[name].Summary.Objective < before);
                        gains++;
                    }

                    TwinPromises.CheckApart(network.Model, network.Mirror.Trees["tv"], network.Mirror.Trees["backup"]);
                }
            }
        });
        Assert.InRange(gains, Seeds, int.MaxValue);
    }

    private static void ForEachSeed(Action<int> run)
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            try
            {
                run(seed);
            }
            catch (Exception error)
            {
                throw new InvalidOperationException($"Seed {seed}", error);
            }
        }
    }

    private static IEnumerable<(TreeMirror First, TreeMirror Twin)> Pairs(HealingNetwork network) =>
        from twin in network.Mirror.Trees.Values
        where twin.Spec.Twin is not null
        select (network.Mirror.Trees[twin.Spec.Twin.Of], twin);

    private static void CheckAnswers(HealingNetwork network)
    {
        foreach (var (first, twin) in Pairs(network))
        {
            var answer = SharedPathsQuery.Answer(new() { Tree = twin.Spec.Name }, network.Engine.State, default);
            Assert.Equal(
                TwinPromises.SharingNeedlessly(network.Model, first, twin).Order(),
                answer.Receivers.Where(paths => paths.Avoidable).Select(paths => paths.Receiver).Order());
        }
    }

    /// <summary>In every other seed, each direction of a link has room for one tree.</summary>
    private static HealingNetwork Grid(int seed, Upkeep upkeep)
    {
        const int Side = 5;
        var (random, network) = (new Random(~seed), new HealingNetwork(new Network()));
        var nodes = Enumerable.Range(0, Side * Side).Select(node => $"n{node}").ToArray();
        var links = from node in Enumerable.Range(0, nodes.Length)
                    from other in new[] { node % Side > 0 ? node - 1 : -1, node - Side }
                    where other >= 0
                    select new Link { A = nodes[other], B = nodes[node], Cost = random.Next(1, 10), Capacity = 1 };
        network.Apply([.. nodes.Select(node => Join(node)), .. links.Select(link => new Event { AddLink = link })]);
        random.Shuffle(nodes);
        var tree = new LeastCostTree { Source = nodes[0], Receivers = { nodes[1..7] } };
        var bandwidth = upkeep.Revert ? seed % 2 : 0;
        network.Apply(Create(new() { Name = "tv", LeastCost = tree, Upkeep = upkeep, Bandwidth = bandwidth }));
        network.Apply(Twin("backup", "tv"));
        network.Wait(30);
        return network;
    }

    private static void Interrupt(Random random, HealingNetwork network) =>
        (random.Next(10) switch { 0 => network.Restart, 1 => network.FailOver, _ => (Action?)null })?.Invoke();

    private static Event FailOrRestore(Random random, HealingNetwork network)
    {
        var used = network.Mirror.Trees.Values.SelectMany(tree => tree.Attached).Where(held => held.Parent != "");
        return (random.Next(8), network.RestoreAll(), used.ToArray()) switch
        {
            ( < 3, [_, ..] down, _) => random.GetItems(down, 1)[0],
            ( < 7, _, [_, ..] hung) when random.GetItems(hung, 1)[0] is var held => FailLink(held.Node, held.Parent),
            _ => FailNode(random.GetItems([.. network.Model.Nodes.Keys], 1)[0]),
        };
    }
}
