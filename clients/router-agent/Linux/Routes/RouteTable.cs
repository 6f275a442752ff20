using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using NetDaemon.Agent.Linux.Kernel;
using NetDaemon.Agent.Model;

namespace NetDaemon.Agent.Linux.Routes;

/// <summary>The agent's own routes in the main table: those with its protocol and its metric.</summary>
internal sealed class RouteTable(uint metric) : IDisposable
{
    private const int NoSuchRoute = 3;
    private const int MostLookUps = 64;

    private readonly Netlink _netlink = new(NetlinkProtocol.Routing);

    /// <summary>Reads what the kernel holds, sets what is new, and then deletes what is no longer wanted.</summary>
    /// <returns>By prefix, why its packets do not go as wanted.</returns>
    public Dictionary<IPNetwork, string> Become(IReadOnlyList<Route> wanted)
    {
        List<Route> held = [.. ReadOwn(AddressFamily.InterNetwork), .. ReadOwn(AddressFamily.InterNetworkV6)];
        var heldPrefixes = held.Select(route => route.Prefix).ToHashSet();

        // Only a route of our own is replaced; any other in the way makes the request fail.
        (Route Route, ushort Type, NetlinkFlags Flags)[] changes =
        [
            .. wanted.Except(held).Select(route => (route, RouteMessage.New, NetlinkFlags.Create
                | (heldPrefixes.Contains(route.Prefix) ? NetlinkFlags.Replace : NetlinkFlags.Exclusive))),
            .. held.ExceptBy(wanted.Select(route => route.Prefix), route => route.Prefix)
                .Select(route => (route, RouteMessage.Delete, NetlinkFlags.None)),
        ];
        var errors = _netlink.Change(
            [.. changes.Select(change => (RouteMessage.Change(change.Type, change.Route, metric), change.Flags))]);
        Dictionary<IPNetwork, string> failures = [];
        foreach (var ((route, _, _), error) in changes.Zip(errors).Where(each => each.Second is not (0 or NoSuchRoute)))
        {
            failures[route.Prefix] =
                $"the kernel refuses {route.Prefix} via {route.Gateway}: {Marshal.GetPInvokeErrorMessage(error)}";
        }

        foreach (var route in wanted.Where(route => !failures.ContainsKey(route.Prefix)))
        {
            if (WinnerOver(route.Prefix) is { } winner)
            {
                failures[route.Prefix] = $"the route to {route.Prefix} loses to {winner}";
            }
        }

        return failures;
    }

    public void Dispose() => _netlink.Dispose();

    // A kernel without IPv6 answers for every family that it has.
    private IEnumerable<Route> ReadOwn(AddressFamily family) =>
        _netlink.Dump(RouteMessage.Get, RouteMessage.Header(family, 0))
            .Where(message => message.Body[0] == Netlink.NumberOf(family))
            .Select(RouteMessage.Read).Where(IsOwn).Select(held => held.Route);

    private bool IsOwn(RouteMessage route) =>
        route is { Protocol: RouteMessage.OwnProtocol, Table: RouteMessage.MainTable } && route.Metric == metric;

    /// <summary>
    /// What takes a prefix's packets in place of our route, or null. Asking the kernel covers metrics and rules alike,
    /// and reads no table. A longer prefix rightly takes its share, so the search goes on behind it.
    /// </summary>
    private string? WinnerOver(IPNetwork prefix)
    {
        // The address of all zeros stands for this machine.
        var next = UInt128.Max(prefix.First(), 1);
        string? first = null;
        for (var lookUps = 0; lookUps < MostLookUps; lookUps++)
        {
            var answer = _netlink.Ask(RouteMessage.LookUp(prefix.AddressAt(next)));
            var found = answer.Errno == 0 ? RouteMessage.Read(answer) : null;
            if (found is not null && found.Route.Prefix.PrefixLength <= prefix.PrefixLength)
            {
                return IsOwn(found) ? null : $"{found}";
            }

            // A route that rejects packets does not say how far it reaches, so the search skips a sixteenth.
            first ??= found?.ToString() ?? "one that rejects its packets";
            var last = found?.Route.Prefix.Last() ?? next | ((prefix.Last() - prefix.First()) / 16);
            if (last >= prefix.Last())
            {
                return first;
            }

            next = last + 1;
        }

        return null;
    }
}
