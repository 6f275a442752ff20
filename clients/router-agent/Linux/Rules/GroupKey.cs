using System.Net;
using NetDaemon.Agent.Model;

namespace NetDaemon.Agent.Linux.Rules;

/// <summary>Where some groups stand in the maps that lead a packet to its chain.</summary>
internal sealed class GroupKey
{
    /// <summary>The one map whose key is the group alone. The others' is the sender and the group.</summary>
    public const string Groups = "groups";

    private const string Channels = "channels";
    private const string ChannelRanges = "channel_ranges";
    private const string GroupRanges = "group_ranges";

    public GroupKey(Destination destination)
    {
        var group = destination.Prefix;
        Map = destination.Source is null
            ? destination.IsRange ? GroupRanges : Groups
            : destination.IsRange ? ChannelRanges : Channels;
        IPNetwork[] parts = Map == Groups ? [group] : [destination.Source ?? new(group.AddressAt(0), 0), group];
        Text = string.Join(" . ", parts.Select(part => part.IsOneAddress() ? $"{part.BaseAddress}" : $"{part}"));
        Bytes = Nftables.KeyOf(
            [.. parts.SelectMany(part => part.BaseAddress.GetAddressBytes())],
            HoldsRanges(Map) ? [.. parts.SelectMany(part => part.AddressAt(part.Last()).GetAddressBytes())] : null);
    }

    /// <summary>In the order in which a packet is looked up.</summary>
    public static IReadOnlyList<string> Maps { get; } = [Channels, ChannelRanges, Groups, GroupRanges];

    public string Map { get; }

    public string Text { get; }

    public byte[] Bytes { get; }

    public static bool HoldsRanges(string map) => map is ChannelRanges or GroupRanges;
}
