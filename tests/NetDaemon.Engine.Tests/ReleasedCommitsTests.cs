using System.Security.Cryptography;
using Google.Protobuf;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Tests.Multicast;
using NetDaemon.Storage.V1;
using NetDaemon.Testing;
using NetDaemon.V1;
using Kind = NetDaemon.V1.TreeSpec.KindOneofCase;

namespace NetDaemon.Engine.Tests;

/// <summary>
/// Seeded histories give the commits that a release gave, byte for byte. The hashes come from 0.2.0 unless a test names
/// another, so a difference means that a decision, or a generator of these histories, has changed.
/// </summary>
public sealed class ReleasedCommitsTests
{
    [Theory]
    [InlineData(false, Geometry.Plane, "9da110b45baeb257")]
    [InlineData(true, Geometry.Plane, "aa8d5bcbc299178f")]
    [InlineData(true, Geometry.Sphere, "7fece8a80bee6bff")]
    public void Small_capacitated_trees(bool mesh, Geometry geometry, string hash) =>
        AssertHash(hash, 40, seed => Play(mesh, new RandomEvents(seed, 8 + (seed % 5 * 8)), 150, geometry));

    [Theory]
    [InlineData(false, "0fcefc609e5e6070")]
    [InlineData(true, "647c5559c4b03c66")]
    public void Capacitated_trees_of_hundreds_of_nodes(bool mesh, string hash) =>
        AssertHash(hash, 4, seed => Play(mesh, new CapacitatedEvents(seed, 700, [0]), 150));

    [Theory]
    [InlineData(false, "f2a6029fcd0457a9")]
    [InlineData(true, "3d44341c75103b4f")]
    public void Capacitated_trees_with_a_move_budget(bool mesh, string hash) =>
        AssertHash(hash, 8, seed => Play(mesh, new CapacitatedEvents(seed, 20 + (seed * 20), [1, 2, 5, 99]), 80));

    [Theory]
    [InlineData(Geometry.Plane, "4db42584b138053c")]
    [InlineData(Geometry.Sphere, "7420d493428c0c04")]
    public void First_trees_whose_heavy_nodes_compete_for_the_light_ones(Geometry geometry, string hash) =>
        AssertHash(hash, 4, seed => [Apply(NewEngine(mesh: true, geometry), UnevenMesh.Events(seed, nodes: 3000))]);

    /// <summary>Optimize promises no particular tree, so these hashes follow its search.</summary>
    [Theory]
    [InlineData(false, "81942260c9a45b62")]
    [InlineData(true, "c2c3a36e263f4389")]
    public void Capacitated_trees_that_are_optimized_and_copied(bool mesh, string hash) =>
        AssertHash(hash, 8, seed => OptimizeAndCopy(mesh, seed));

    [Theory]
    [InlineData(Kind.Bottleneck, "3b75938c145e17cb")]
    [InlineData(Kind.Eccentricity, "f1484abdda2586d9")]
    [InlineData(Kind.Farthest, "127b05f66a3b5474")]
    [InlineData(Kind.None, "401ec2e7ddcc6bd3")]
    public void Multicast_trees(Kind kind, string hash) =>
        AssertHash(hash, 30, seed => Play(seed % 10 == 9, new RandomMulticastEvents(seed, 6 + seed, kind), 150));

    [Fact]
    public void Trees_of_every_kind_on_a_grid_whose_links_flap() => AssertHash("faff273cce089fa5", 8, seed =>
    {
        var (grid, engine) = (new FlappingGrid(seed, side: 8), NewEngine(mesh: false));
        var capacitated = Make.Capacitated("c", 14, "9", "27", "54");
        capacitated.CreateTree.Capacitated.RespectLinkCapacity = seed % 4 < 2;
        Event[] first = [.. grid.Build(), capacitated, .. Enumerable.Range(0, 9).Select(grid.NewTree)];
        return Enumerable.Range(0, 200).Select(step => Apply(engine, step == 0 ? first : grid.NextRequest(trees: 9)));
    });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Many_trees_that_share_their_searches_whatever_fits_the_caches(bool hasRoom) =>
        AssertHash("1c4827dc06b9d629", 4, seed =>
        {
            var limits = new Limits { Memory = hasRoom ? null : new NoRoomForCaches() };
            var engine = new NetworkEngine(new Network { Name = "n" }, limits);
            return new CrowdedGrid(seed, side: 14, trees: 36).History(120).Select(events => Apply(engine, events));
        });

    [Theory]
    [InlineData("causes", "16b37c61b9e84e38")]
    [InlineData("constraints", "4680c42cf6a476cc")]
    [InlineData("reservations", "32aed76193d54a28")]
    [InlineData("twins", "15d26f969868962d")]
    public void What_release_0_3_0_added(string feature, string hash) => AssertHash(hash, 6, seed =>
    {
        RandomEvents events = feature switch
        {
            "causes" => new RandomCauseEvents(seed, 16),
            "constraints" => new RandomConstrainedEvents(seed, 24),
            "reservations" => new RandomLeastCostEvents(seed, 16),
            _ => new RandomMixedEvents(seed, 16),
        };
        return Play(mesh: feature is "causes" or "constraints" && seed % 2 == 0, events, 100);
    });

    private static void AssertHash(string expected, int seeds, Func<int, IEnumerable<Commit>> history)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var commit in Enumerable.Range(0, seeds).SelectMany(history))
        {
            hash.AppendData(commit.ToByteArray());
        }

        Assert.Equal(expected, Convert.ToHexStringLower(hash.GetHashAndReset())[..16]);
    }

    private static IEnumerable<Commit> Play(bool mesh, RandomEvents events, int length, Geometry geometry = default)
    {
        var engine = NewEngine(mesh, geometry);
        return events.History(engine.State.Topology.Network, length).Select(request => Apply(engine, request.Events));
    }

    /// <summary>
    /// Now and then each tree is optimized, on a clock that counts, and given as `initial` to a copy.
    /// </summary>
    private static IEnumerable<Commit> OptimizeAndCopy(bool mesh, int seed)
    {
        var engine = NewEngine(mesh);
        var history = new CapacitatedEvents(seed, 20 + (seed * 10), [0]).History(engine.State.Topology.Network, 80);
        foreach (var (step, request) in history.Index())
        {
            yield return Apply(engine, request.Events);
            foreach (var name in step % 20 == 19 ? ["t0", "t1", "t2"] : Array.Empty<string>())
            {
                if (engine.State.Trees.Find(name) is not { } tree)
                {
                    continue;
                }

                var (fork, looks) = (engine.State.Fork(other => other == name), 0);
                var search = new Optimization(fork, name, seed % 3 == 0 ? 3 : null, true, default);
                search.Rebuild(default);
                search.Search(seed, () => looks++ / 40.0);
                yield return search.MergeInto(engine.State) ?? new Commit();

                var copy = tree.Definition.ToSpec(engine.State.Topology);
                copy.Name = "copy";
                copy.Capacitated.Initial.Add(search.Proposal().Placements);
                yield return Apply(engine, [new Event { CreateTree = copy }]);
                yield return Apply(engine, [Make.DeleteTree("copy")]);
            }
        }
    }

    private static NetworkEngine NewEngine(bool mesh, Geometry geometry = default) =>
        new(new Network { Name = "n", Mesh = mesh, Geometry = geometry }, new Limits());

    private static Commit Apply(NetworkEngine engine, IEnumerable<Event> events)
    {
        var outcome = engine.Apply(Make.Request("n", events));
        Assert.Null(outcome.Response.Rejection);
        return outcome.Commit!;
    }

    private sealed class CapacitatedEvents(int seed, int mostNodes, uint[] budgets) : RandomEvents(seed, mostNodes)
    {
        protected override TreeSpec NextSpec(NetworkModel model)
        {
            var spec = base.NextSpec(model);
            spec.Capacitated.Capacity = Pick([4, 10, 25, 90, double.PositiveInfinity]);
            spec.Capacitated.MoveBudget = Pick(budgets);
            return spec;
        }
    }
}
