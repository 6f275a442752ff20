using System.Collections.Immutable;
using NetDaemon.Server.Rpcs;

namespace NetDaemon.Server.Credentials;

/// <summary>What the holder of one token may do.</summary>
/// <param name="Everywhere">Its right to every network, those created later too.</param>
/// <param name="Node">Set where its rights reach only this node's part of each network.</param>
internal sealed record Caller(Right Everywhere, ImmutableDictionary<string, Right> Networks, string? Node)
{
    /// <summary>The author of the revisions that the daemon makes by itself. No token may have this name.</summary>
    public const string UpkeepName = "upkeep";

    /// <summary>The author of its revisions, if its token has a name.</summary>
    public string? Name { get; init; }

    /// <summary>Any caller of a daemon that has no tokens.</summary>
    public static Caller Unrestricted { get; } = new(Right.Admin, [], null);

    /// <summary>Whether it has the right to the whole of a network, which need not exist.</summary>
    public bool May(Right right, string network) => MayAsNode(right, network, null);

    /// <summary>Whether it has the right to one node's part of a network.</summary>
    public bool MayAsNode(Right right, string network, string? node) =>
        (Node is null || Node == node) && (Everywhere >= right || Networks.GetValueOrDefault(network) >= right);

    public bool MayEverywhere(Right right) => Everywhere >= right;

    /// <summary>Whether it has the right to some network, or to its node's part of one.</summary>
    public bool MaySomewhere(Right right) => Everywhere >= right || Networks.Values.Any(held => held >= right);

    /// <summary>Whether it may do all that another may.</summary>
    public bool Covers(Caller other) => Everywhere >= other.Everywhere
        && other.Networks.All(held => MayAsNode(held.Value, held.Key, other.Node));

    /// <summary>The same caller with a further right: to the networks that are named, or else to all.</summary>
    public Caller Granted(Right right, IReadOnlyCollection<string> networks) => networks.Count == 0
        ? this with { Everywhere = right > Everywhere ? right : Everywhere }
        : this with
        {
            Networks = Networks.SetItems(networks
                .Where(network => Networks.GetValueOrDefault(network) < right)
                .Select(network => KeyValuePair.Create(network, right))),
        };
}
