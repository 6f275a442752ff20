using Google.Protobuf.WellKnownTypes;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Engine.Tests.Healing;

public sealed class RandomHealingTests
{
    private static readonly int Seeds = TestEffort.SeedCount(30);

    [Fact]
    public void After_overlapping_failures_every_kind_ends_with_the_very_tree_that_it_began_with()
    {
        var reverts = 0;
        ForEachSeed((seed, random, events, network) =>
        {
            Grow(seed, events, network);
            for (var outage = 0; outage < 3; outage++)
            {
                var before = network.Shape();
                for (var step = 0; step < 12; step++)
                {
                    network.Apply(Enumerable.Range(0, random.Next(1, 3)).Select(_ => FailOrRestore(random, network)));
                    reverts += network.Wait(random.Next(3) * 6).Count;
                    Interrupt(random, network);
                }

                network.RestoreAll().ToList().ForEach(restore => network.Apply(restore));
                reverts += network.Wait(30).Count;
                Assert.Equal(before, network.Shape());
                Assert.Null(network.Engine.State.RevertDue);
                Assert.All(network.Mirror.Trees.Values, tree => Assert.Equal(0u, tree.Summary.Detoured));
            }
        });
        Assert.InRange(reverts, Seeds, int.MaxValue);
    }

    /// <summary>It may, as where its detour serves a node that the first failure left waiting.</summary>
    [Fact]
    public void While_one_failure_lasts_another_that_ends_seldom_leaves_a_mark()
    {
        var leftMarks = 0;
        ForEachSeed((seed, random, events, network) =>
        {
            Grow(seed, events, network);
            var planned = Places();
            network.Apply(FailOrRestore(random, network));
            network.Wait(60);
            var (lasting, detoured) = (network.RestoreAll(), Places());
            for (var outage = 0; outage < 4; outage++)
            {
                network.Apply(new[] { FailOrRestore(random, network) }.Except(lasting));
                network.Wait(20);
                network.Apply(network.RestoreAll().Except(lasting));
                network.Wait(30);
                leftMarks += Places().Except(detoured).Except(planned).Any() ? 1 : 0;
                detoured = Places();
            }

            List<string> Places() => [.. network.Mirror.Trees.SelectMany(tree =>
                tree.Value.Attached.Select(held => $"{tree.Key} {held}"))];
        }, withReservations: false);
        Assert.InRange(leftMarks, 0, 4 * Seeds / 25);
    }

    [Fact]
    public void Among_all_other_events_reverting_and_updates_keep_the_promises_and_every_detour_ends() =>
        ForEachSeed((seed, random, events, network) =>
        {
            HashSet<(string, string)> waited = [];
            for (var step = 0; step < 70; step++)
            {
                var request = events.NextRequest(network.Model).ConvertAll(change => Varied(change, seed));
                var after = network.Model.Clone();
                request.ForEach(after.Apply);
                network.Apply([.. request, .. after.Specs.Values.Where(_ => random.Next(6) == 0)
                    .Select(spec => Update(random, spec))]);
                waited.UnionWith(
                    network.Mirror.Trees.SelectMany(tree => tree.Value.Waiting.Select(node => (tree.Key, node.Node))));
                var putBack = network.Wait(random.Next(3) * 6).SelectMany(commit => commit.Trees).SelectMany(delta =>
                    delta.Changes.Where(change => change.State == PlacementState.Unattached)
                        .Select(change => (delta.Tree, change.Node)));
                Assert.Subset(waited, putBack.ToHashSet());
                Interrupt(random, network);
            }

            network.Apply(network.RestoreAll());
            network.Wait(30);
            Assert.All(network.Mirror.Trees.Values, tree => Assert.Equal(0u, tree.Summary.Detoured));
            Assert.Null(network.Engine.State.RevertDue);
        });

    private static void ForEachSeed(
        Action<int, Random, RandomEvents, HealingNetwork> run, bool withReservations = true)
    {
        // The seeds below zero have trees that compete for bandwidth.
        for (var seed = withReservations ? -Seeds / 3 : 0; seed < Seeds; seed++)
        {
            var events = seed < 0 ? new RandomReservingEvents(seed, 10)
                : seed % 5 < 2 ? new RandomEvents(seed, 16)
                : new RandomMulticastEvents(seed, 14);
            try
            {
                var network = new Network { Mesh = seed >= 0 && seed % 5 == 0 };
                run(seed, new Random(seed), events, new HealingNetwork(network));
            }
            catch (Exception error)
            {
                throw new InvalidOperationException($"Seed {seed}", error);
            }
        }
    }

    private static void Grow(int seed, RandomEvents events, HealingNetwork network)
    {
        while (network.Model.Specs.Count < 2 || network.Model.Links.Count < (network.Model.Network.Mesh ? 1 : 20))
        {
            network.Apply(events.NextRequest(network.Model).ConvertAll(change => Varied(change, seed)));
        }

        network.Apply(network.RestoreAll());
        network.Wait(60);
    }

    private static Event Varied(Event change, int seed)
    {
        change.CreateTree?.Capacitated?.MoveBudget = seed % 3 == 0 ? 4u : 0;
        return HealingNetwork.Reverting(change);
    }

    private static void Interrupt(Random random, HealingNetwork network) =>
        (random.Next(12) switch { 0 => network.Restart, 1 => network.FailOver, _ => (Action?)null })?.Invoke();

    private static Event FailOrRestore(Random random, HealingNetwork network)
    {
        var used = network.Mirror.Trees.Values.SelectMany(tree => tree.Attached).Where(held => held.Parent != "");
        return (random.Next(8), network.RestoreAll(), used.ToArray()) switch
        {
            ( < 3, [_, ..] down, _) => random.GetItems(down, 1)[0],
            ( < 6, _, [_, ..] hung) when random.GetItems(hung, 1)[0] is var held => FailLink(held.Node, held.Parent),
            (6, _, _) when network.Model.Links.Count > 0 =>
                new Event { FailLink = new() { Id = random.GetItems([.. network.Model.Links.Keys], 1)[0] } },
            _ => FailNode(random.GetItems([.. network.Model.Nodes.Keys], 1)[0]),
        };
    }

    private static Event Update(Random random, TreeSpec spec)
    {
        var (traits, given) = (TreeTraits.Of(spec), spec.Clone());
        string[] paths = ["upkeep", "filter", .. traits.Settings.Select(setting => $"{traits.Field}.{setting}")];
        given.Upkeep = new Upkeep { Revert = random.Next(6) > 0, MovesPerMinute = (uint)random.Next(2) };
        given.Filter = new LinkFilter { MinCapacity = random.Next(4) };
        given.Tolerance = random.Next(3) * 0.4;
        given.Capacitated?.Capacity = random.Next(1, 9);
        given.Capacitated?.Heuristic = (JoinHeuristic)random.Next(4);
        given.Capacitated?.RespectLinkCapacity = random.Next(2) == 0;
        given.Bottleneck?.Algorithm = (BottleneckAlgorithm)random.Next(4);
        var weight = random.GetItems<string>(["", "cost", "capacity", "hops"], 1)[0];
        given.Bottleneck?.Weight = weight;
        given.Eccentricity?.Weight = weight;
        given.Farthest?.Weight = weight;
        var mask = random.GetItems(traits.IsExact ? [.. paths, "tolerance"] : paths, 2).Distinct();
        return new Event { UpdateTree = new() { Spec = given, Mask = new FieldMask { Paths = { mask } } } };
    }
}
