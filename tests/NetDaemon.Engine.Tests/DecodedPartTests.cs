using Google.Protobuf;
using NetDaemon.Engine.Model;
using NetDaemon.Storage.V1;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests;

public sealed class DecodedPartTests
{
    [Fact]
    public void A_part_installs_as_the_generated_parser_reads_it_even_with_any_bit_flipped()
    {
        Event[] events =
        [
            Make.Join("origin", 0, 0, 1), Make.Join("é", -1.5, 0, 0), Make.Join("b", 0, 2, 0.25),
            Make.Join(new Node { Id = "nowhere", Demand = 2 }),
            Make.Join(new Node { Id = "down", Demand = 1, Position = new() { X = 3 }, Down = true }),
            Make.Join("after", 4, 4, 1), Make.AddLink("b", "after", 2),
        ];
        var whole = new SnapshotPart { Events = { events } }.ToByteArray();
        Assert.Contains("nowhere", Outcome(engine => new DecodedPart(whole).InstallIn(engine)));
        for (var bit = -1; bit < 8 * whole.Length; bit++)
        {
            byte[] bytes = [.. whole];
            bytes[Math.Max(bit, 0) / 8] ^= (byte)(bit < 0 ? 0 : 1 << (bit % 8));

            Assert.Equal(
                Outcome(engine => engine.Install(SnapshotPart.Parser.ParseFrom(bytes))),
                Outcome(engine => new DecodedPart(bytes).InstallIn(engine)));
        }
    }

    private static string Outcome(Action<NetworkEngine> install)
    {
        var engine = new NetworkEngine(new Network { Name = "n" }, Limits.None);
        try
        {
            install(engine);
            return string.Join('\n', engine.EncodedSnapshot().Select(SnapshotPart.Parser.ParseFrom));
        }
        catch (Exception error) when (error is InvalidProtocolBufferException or RejectedException
            or ArgumentException or NullReferenceException or KeyNotFoundException)
        {
            return "damaged";
        }
    }
}
