namespace NetDaemon.V1;

/// <summary>The causes that the contract gives a meaning.</summary>
internal static class CauseNames
{
    public const string Drain = "drain";

    /// <summary>By code point, which is also the order of the bytes in UTF-8.</summary>
    public static IComparer<string> Order { get; } = Comparer<string>.Create((one, other) =>
    {
        var same = one.AsSpan().CommonPrefixLength(other);
        return RankAt(one, same) - RankAt(other, same);
    });

    public static string OfAgent(string node) => $"agent:{node}";

    // A surrogate is part of a code point above all that one char holds.
    private static int RankAt(string text, int index) =>
        index == text.Length ? -1 : text[index] + (char.IsSurrogate(text[index]) ? 0x10000 : 0);
}
