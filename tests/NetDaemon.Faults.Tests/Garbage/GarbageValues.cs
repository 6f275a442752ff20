using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace NetDaemon.Faults.Tests.Garbage;

/// <summary>The values of garbage. Plausible names are those that <see cref="Testing.RandomEvents"/> uses.</summary>
internal sealed class GarbageValues(Random random)
{
    public const int Nodes = 10;

    public static readonly string[] Networks = ["links", "more-links", "pairs", "plane", "sphere"];

    // Valid in most fields, so that they reach the algorithms.
    private static readonly double[] Extremes =
        [double.MaxValue, double.MaxValue, 1e308, 1e155, 1e150, 1e17, 1e9, 1e-7, 1e-200, double.Epsilon, -0.0];

    private static readonly double[] WildNumbers =
        [double.NaN, double.PositiveInfinity, double.NegativeInfinity, double.MinValue, -1, -1e150, .. Extremes];

    private static readonly long[] WildIntegers = [0, -1, int.MaxValue, int.MinValue, long.MaxValue, 1000, 65_536];

    private static readonly string[] WildTexts =
    [
        "", " ", "\0", "a\nb", "n0", "n0~n1", "t0", "../..", "%s{0}'\"", "\u202e🌲", "hops",
        new('x', 256), new('é', 129), string.Concat(Enumerable.Repeat("🌲", 2000)), new('y', 600_000),
    ];

    /// <summary>How often a field is given in a plausible message.</summary>
    public static double ShareOf(FieldDescriptor field) => field.Name switch
    {
        "if_revision" or "initial" or "mask" or "producer" or "down" or "links" or "causes" or "proposal" => 0.1,
        "cause" or "page_token" or "ids" or "names" or "missing_cause" => 0.2,
        "node" when field.ContainingType.Name == "ListLinksRequest" => 0.3,
        "network" when field.ContainingType.Name == "LoadNetworkRequest" => 0.7,
        "filter" or "windows" or "waits" or "after" or "tolerance" or "own_links" => 0.3,
        _ when field.ContainingType.Name == "Membership" && field.IsRepeated => 0.15,
        "tree" when field.ContainingType.Name == "ReplayRequest" => 0.3,
        _ => field.FieldType != FieldType.Message && field.HasPresence ? 0.6 : 1,
    };

    public object Next(FieldDescriptor field, bool isWild) => field.FieldType switch
    {
        FieldType.String => isWild ? Pick(WildTexts) : Name(field),
        FieldType.Double => isWild ? Pick(WildNumbers) : Number(field),
        FieldType.Float => (float)Pick(WildNumbers),
        FieldType.Bool => random.Next(3) == 0 || (!isWild && field.ContainingType.Name == "UpdateNetworkRequest"
            && field.Name is "last" or "force"),
        FieldType.Bytes => ByteString.CopyFrom(random.GetItems<byte>([0, 1, 255], random.Next(9))),
        FieldType.Enum => isWild ? (int)Pick(WildIntegers) : Pick([.. field.EnumType.Values]).Number,
        FieldType.UInt32 or FieldType.Fixed32 => (uint)Integer(isWild),
        FieldType.UInt64 or FieldType.Fixed64 => (ulong)Integer(isWild),
        FieldType.Int32 or FieldType.SInt32 or FieldType.SFixed32 => (int)Integer(isWild),
        _ => (object)Integer(isWild),
    };

    private long Integer(bool isWild) => isWild ? Pick(WildIntegers) : random.Next(random.Next(1, 9));

    private double Number(FieldDescriptor field) => field.Name == "seconds" ? 0.005
        : random.Next(6) == 0 ? Pick(Extremes)
        : random.Next(2) == 0 ? random.Next(6)
        : 1 + (random.NextDouble() * 8);

    private string Name(FieldDescriptor field) => (field.ContainingType.Name, field.Name) switch
    {
        (_, "network") => Pick(Networks),
        ("Network" or "DeleteNetworkRequest", _) => $"scratch{random.Next(8)}",
        (_, "tree" or "trees" or "name" or "names") => $"t{random.Next(4)}",
        (_, "weight") => Pick(["", "cost", "cost", "capacity", "delay", "delay", "hops", "risk"]),
        (_, "cause" or "causes") => Pick(["", "drain", "duct", $"agent:{Node()}"]),
        (_, "key") => "risk",
        (_, "tag" or "tags" or "exclude_tags") => Pick(["red", "blue"]),
        (_, "paths") => Pick(["demand", "position", "labels", "cost", "capacity", "delay", "weights", "tags"]),
        ("Link" or "LinkSelector", "id") or (_, "link") => Pick(["", $"l{random.Next(4)}", $"{Node()}~{Node()}"]),
        _ => Node(),
    };

    private string Node() => $"n{random.Next(Nodes)}";

    private T Pick<T>(T[] items) => items[random.Next(items.Length)];
}
