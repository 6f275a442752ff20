using System.Net;
using System.Net.Sockets;
using NetDaemon.Agent.Linux.Kernel;
using NetDaemon.Agent.Model;
using static NetDaemon.Agent.Linux.Kernel.NetlinkMessage;

namespace NetDaemon.Agent.Linux.Routes;

internal sealed record Route(IPNetwork Prefix, IPAddress Gateway, int Interface);

/// <summary>A route as the kernel describes it; see rtnetlink(7).</summary>
internal sealed record RouteMessage(Route Route, byte Protocol, uint Table, uint Metric)
{
    public const ushort New = 24;
    public const ushort Delete = 25;
    public const ushort Get = 26;
    public const byte OwnProtocol = 174;
    public const byte MainTable = 254;

    private const byte Unicast = 1;
    private const int WholeRoute = 0x2000;
    private const int HeaderBytes = 12;
    private const ushort DestinationAttribute = 1;
    private const ushort InterfaceAttribute = 4;
    private const ushort GatewayAttribute = 5;
    private const ushort MetricAttribute = 6;
    private const ushort TableAttribute = 15;

    /// <summary>As the header of a dump, it asks for the routes with the agent's protocol in the main table.</summary>
    public static byte[] Header(AddressFamily family, int prefixLength) =>
        [Netlink.NumberOf(family), (byte)prefixLength, 0, 0, MainTable, OwnProtocol, 0, Unicast, 0, 0, 0, 0];

    public static NetlinkMessage Change(ushort type, Route route, uint metric) => new(
        type,
        [
            .. Header(route.Gateway.AddressFamily, route.Prefix.PrefixLength),
            .. Attribute(DestinationAttribute, route.Prefix.BaseAddress.GetAddressBytes()),
            .. Attribute(GatewayAttribute, route.Gateway.GetAddressBytes()),
            .. Attribute(InterfaceAttribute, BitConverter.GetBytes(route.Interface)),
            .. Attribute(MetricAttribute, BitConverter.GetBytes(metric)),
        ]);

    /// <summary>Asks which route a packet to this address would take.</summary>
    public static NetlinkMessage LookUp(IPAddress address) => new(
        Get,
        [
            Netlink.NumberOf(address.AddressFamily), (byte)address.Bits(), .. new byte[6],
            .. BitConverter.GetBytes(WholeRoute), .. Attribute(DestinationAttribute, address.GetAddressBytes()),
        ]);

    public static RouteMessage Read(NetlinkMessage message)
    {
        var none = new byte[message.Body[0] == Netlink.NumberOf(AddressFamily.InterNetwork) ? 4 : 16];
        var route = new Route(
            new IPNetwork(new IPAddress(Field(DestinationAttribute)), message.Body[1]),
            new IPAddress(Field(GatewayAttribute)),
            BitConverter.ToInt32(Field(InterfaceAttribute)));
        return new RouteMessage(
            route,
            Protocol: message.Body[5],
            BitConverter.ToUInt32(Field(TableAttribute)),
            BitConverter.ToUInt32(Field(MetricAttribute)));

        byte[] Field(ushort attribute) => message.Find(attribute, HeaderBytes) ?? none;
    }

    public override string ToString() =>
        $"{Route.Prefix}{(Route.Gateway.GetAddressBytes().Any(part => part != 0) ? $" via {Route.Gateway}" : "")} "
        + (Table == MainTable ? $"with metric {Metric}" : $"in table {Table}");
}
