using System.Net;
using System.Runtime.InteropServices;
using NetDaemon.Agent.Model;

namespace NetDaemon.Agent.Linux;

internal sealed record Route(IPNetwork Prefix, IPAddress Gateway, int Interface);

/// <summary>The agent's own routes in the main table: those with its protocol and its metric.</summary>
internal sealed class RouteTable(int metric) : IDisposable
{
    private const byte Protocol = 174;
    private const byte Ipv4 = 2;
    private const byte MainTable = 254;
    private const byte Unicast = 1;
    private const int HeaderBytes = 12;
    private const ushort NewRoute = 24;
    private const ushort DeleteRoute = 25;
    private const ushort GetRoute = 26;
    private const ushort DestinationAttribute = 1;
    private const ushort InterfaceAttribute = 4;
    private const ushort GatewayAttribute = 5;
    private const ushort MetricAttribute = 6;
    private const int NoSuchRoute = 3;

    private readonly Netlink _netlink = new();

    /// <summary>Reads what the kernel holds, sets what is new, and then deletes what is no longer wanted.</summary>
    public void Become(IReadOnlyList<Route> wanted)
    {
        var held = ReadOwn();
        var heldPrefixes = held.Select(route => route.Prefix).ToHashSet();

        // Only a route of our own is replaced; any other in the way makes the request fail.
        (Route Route, ushort Type, NetlinkFlags Flags)[] changes =
        [
            .. wanted.Except(held).Select(route => (route, NewRoute, NetlinkFlags.Create
                | (heldPrefixes.Contains(route.Prefix) ? NetlinkFlags.Replace : NetlinkFlags.Exclusive))),
            .. held.ExceptBy(wanted.Select(route => route.Prefix), route => route.Prefix)
                .Select(route => (route, DeleteRoute, NetlinkFlags.None)),
        ];
        var errors = _netlink.Change([.. changes.Select(change => (Message(change.Type, change.Route), change.Flags))]);
        foreach (var ((route, _, _), error) in changes.Zip(errors))
        {
            if (error is not (0 or NoSuchRoute))
            {
                var cause = Marshal.GetPInvokeErrorMessage(error);
                throw new AgentException($"the kernel refuses {route.Prefix} via {route.Gateway}: {cause}");
            }
        }
    }

    public void Dispose() => _netlink.Dispose();

    private static byte[] Header(int prefixLength) =>
        [Ipv4, (byte)prefixLength, 0, 0, MainTable, Protocol, 0, Unicast, 0, 0, 0, 0];

    private List<Route> ReadOwn() =>
    [
        .. from message in _netlink.Dump(GetRoute, Header(0))
           let field = (Func<ushort, byte[]>)(attribute => message.Find(attribute, HeaderBytes) ?? new byte[4])
           where BitConverter.ToInt32(field(MetricAttribute)) == metric
           select new Route(
               new IPNetwork(new IPAddress(field(DestinationAttribute)), message.Body[1]),
               new IPAddress(field(GatewayAttribute)),
               BitConverter.ToInt32(field(InterfaceAttribute))),
    ];

    private NetlinkMessage Message(ushort type, Route route) => new(
        type,
        [
            .. Header(route.Prefix.PrefixLength),
            .. NetlinkMessage.Attribute(DestinationAttribute, route.Prefix.BaseAddress.GetAddressBytes()),
            .. NetlinkMessage.Attribute(GatewayAttribute, route.Gateway.GetAddressBytes()),
            .. NetlinkMessage.Attribute(InterfaceAttribute, BitConverter.GetBytes(route.Interface)),
            .. NetlinkMessage.Attribute(MetricAttribute, BitConverter.GetBytes(metric)),
        ]);
}
