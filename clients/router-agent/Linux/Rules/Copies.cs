using System.Runtime.InteropServices;

namespace NetDaemon.Agent.Linux.Rules;

/// <summary>From which interfaces to which a group's packets are copied. Groups that agree share one chain.</summary>
internal sealed class Copies
{
    public const string ChainPrefix = "copy_";

    public Copies(List<(int Incoming, int Outgoing)> pairs)
    {
        // The name is the pairs' FNV-1a hash, so it is the same after a restart.
        var hash = 0xcbf29ce484222325;
        foreach (var part in MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(pairs)))
        {
            hash = unchecked((hash ^ part) * 0x100000001b3);
        }

        (Pairs, Chain) = (pairs, $"{ChainPrefix}{hash:x16}");
    }

    public static Copies None { get; } = new([]);

    public IReadOnlyList<(int Incoming, int Outgoing)> Pairs { get; }

    public string Chain { get; }

    /// <summary>The value of an element that leads to the chain.</summary>
    public byte[] Verdict => field ??= Nftables.VerdictOf(Chain);
}
