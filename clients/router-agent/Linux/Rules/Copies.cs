using System.Security.Cryptography;
using System.Text;

namespace NetDaemon.Agent.Linux.Rules;

/// <summary>From which interfaces to which a group's packets are copied. Groups that agree share one chain.</summary>
internal sealed class Copies
{
    public const string ChainPrefix = "copy_";

    public Copies(IEnumerable<int> incoming, IEnumerable<int> outgoing)
    {
        Pairs = [.. from one in incoming.Order() from other in outgoing.Order() where one != other select (one, other)];
        var hash = SHA256.HashData(Encoding.ASCII.GetBytes(string.Concat(Pairs)));
        Chain = ChainPrefix + Convert.ToHexStringLower(hash, 0, 8);
        Verdict = Nftables.VerdictOf(Chain);
    }

    public static Copies None { get; } = new([], []);

    public (int Incoming, int Outgoing)[] Pairs { get; }

    public string Chain { get; }

    /// <summary>The value of an element that leads to the chain.</summary>
    public byte[] Verdict { get; }
}
