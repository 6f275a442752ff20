using System.Net;
using System.Net.Sockets;

namespace NetDaemon.Agent.Model;

/// <summary>Some of a tree's traffic: a unicast prefix, or one or more multicast groups.</summary>
/// <param name="Source">For groups, who may send to them. Null for anybody.</param>
internal sealed record Destination(IPNetwork Prefix, IPNetwork? Source = null)
{
    public bool IsGroup { get; } = Prefix.IsMulticast();

    public AddressFamily Family { get; } = Prefix.BaseAddress.AddressFamily;

    /// <summary>Whether it stands for several groups, or several senders.</summary>
    public bool IsRange => !Prefix.IsOneAddress() || Source?.IsOneAddress() == false;

    public override string ToString() => Source is null ? $"{Prefix}" : $"{Prefix} from {Source}";
}
