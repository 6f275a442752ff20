using Google.Protobuf;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Restoring;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Storage.V1;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests;

public sealed class DecodedPartTests
{
    private static readonly SnapshotPart Nodes = new()
    {
        Events =
        {
            Make.Join("origin", 0, 0, 1), Make.Join("é", -1.5, 0, 0), Make.Join("b", 0, 2, 0.25),
            Make.Join(new Node { Id = "nowhere", Demand = 2 }),
            Make.Join(new Node { Id = "down", Demand = 1, Position = new() { X = 3 }, Down = true }),
            Make.Join("after", 4, 4, 1), new Event { AddLink = new() { Id = "l", A = "b", B = "after" } },
        },
    };

    [Fact]
    public void Nodes_install_as_the_generated_parser_reads_them_even_with_any_bit_flipped() =>
        Assert.Contains("nowhere", CompareWithEachBitFlipped(new SnapshotPart(), Nodes.ToByteArray()));

    [Fact]
    public void Placements_install_as_the_generated_parser_reads_them_even_with_any_bit_flipped()
    {
        var (before, head) = (Nodes.Clone(), new TreeDelta { Tree = "t", Summary = new() { Cost = 2 } });
        var spec = new TreeSpec { Name = "t", Capacitated = new() { Roots = { "origin" }, Capacity = 9 } };
        before.Trees.Add(new TreeDelta(head) { Spec = spec });
        var encoder = PartEncoder.ForStorage();
        encoder.Begin(head);
        foreach (var placement in (Placement[])[
            new() { Node = "origin", State = PlacementState.Attached },
            new() { Node = "é", State = PlacementState.Attached, Parent = "origin" },
            new() { Node = "b", State = PlacementState.Attached, Parent = "é" },
            new() { Node = "down", State = PlacementState.Unattached, Reason = UnattachedReason.NodeDown },
            new() { Node = "after", State = PlacementState.Attached, Parent = "b", Link = "l" },
        ])
        {
            Assert.False(encoder.Overflows(placement));
            encoder.Add(placement);
        }

        var part = encoder.Take(null).ToArray();
        Assert.NotNull(PlainPlacements.Read(part));
        Assert.Contains("\"link\": \"l\"", CompareWithEachBitFlipped(before, part));
    }

    /// <summary>Gives the outcome of the part as it is.</summary>
    private static string CompareWithEachBitFlipped(SnapshotPart before, byte[] whole)
    {
        for (var bit = 0; bit < 8 * whole.Length; bit++)
        {
            byte[] bytes = [.. whole];
            bytes[bit / 8] ^= (byte)(1 << (bit % 8));
            Compare(bytes);
        }

        return Compare(whole);

        string Compare(byte[] bytes)
        {
            var outcome = Outcome(before, _ => new DecodedPart(SnapshotPart.Parser.ParseFrom(bytes)));
            Assert.Equal(outcome, Outcome(before, topology => new DecodedPart(bytes, topology)));
            return outcome;
        }
    }

    private static string Outcome(SnapshotPart before, Func<Topology, DecodedPart> decode)
    {
        var engine = new NetworkEngine(new Network { Name = "n" }, Limits.None);
        try
        {
            engine.Install(before);
            engine.Install(decode(engine.State.Topology));
            return string.Join('\n', engine.EncodedSnapshot().Select(SnapshotPart.Parser.ParseFrom));
        }
        catch (Exception error) when (error is InvalidProtocolBufferException or RejectedException
            or ArgumentException or NullReferenceException or KeyNotFoundException)
        {
            return "damaged";
        }
    }
}
