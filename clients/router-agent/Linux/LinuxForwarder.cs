using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using NetDaemon.Agent.Linux.Kernel;
using NetDaemon.Agent.Linux.Routes;
using NetDaemon.Agent.Linux.Rules;
using NetDaemon.Agent.Model;
using NetDaemon.V1;

namespace NetDaemon.Agent.Linux;

/// <summary>
/// Programs this machine's kernel: routes for capacitated trees, and nftables for multicast. It is given whole states,
/// so a restart needs no other step than a revision does. Its tables' name and its routes' metric come from the
/// network's name, so the agents of several networks can share a router.
/// </summary>
internal sealed class LinuxForwarder : IForwarder
{
    private readonly Interfaces _interfaces;
    private readonly RouteTable _routes;
    private readonly Nftables _nftables;
    private readonly RuleTable[] _tables;
    private RouterConfig? _config;
    private bool _hasGroups;
    private (List<Route> Routes, Dictionary<IPNetwork, string> Failures)? _routed;

    public LinuxForwarder(string network, Interfaces interfaces)
    {
        var owner = BinaryPrimitives.ReadUInt32BigEndian(SHA256.HashData(Encoding.UTF8.GetBytes(network)));
        (_interfaces, _routes, _nftables) = (interfaces, new RouteTable(metric: 1024 + (owner >> 8)), new Nftables());
        _tables = Array.ConvertAll(
            [AddressFamily.InterNetwork, AddressFamily.InterNetworkV6],
            family => new RuleTable(family, $"netd_{owner:x8}", _nftables));
    }

    public bool MovesInSteps => true;

    public Outcome Install(Plan plan, bool mend)
    {
        var outcome = new Outcome();
        Prepare(plan.Config, mend);
        var (copies, routes) = Translate(plan, outcome);
        OpenToGroups(plan.Config, outcome);

        // The rules come first, so that the guard is there before any route is.
        InstallRules(copies, TurnsOf(plan.Config), mend, outcome);
        InstallRoutes(routes, mend, outcome);
        return outcome;
    }

    public void Dispose()
    {
        _nftables.Dispose();
        _routes.Dispose();
    }

    private void Prepare(RouterConfig config, bool mend)
    {
        if (!ReferenceEquals(config, _config))
        {
            (_config, _hasGroups) = (config, config.Trees.Values.Any(all => all.Any(each => each.IsGroup)));
            Array.ForEach(_tables, table => table.Configure(config));
            mend = true;
        }

        if (mend && _nftables.WasChangedByOthers())
        {
            Array.ForEach(_tables, table => table.Distrust());
        }
    }

    private (Dictionary<string, Copies>, List<(string Tree, Route Route)>) Translate(Plan plan, Outcome outcome)
    {
        var replicator = new Replicator(plan.Config, _interfaces, outcome.Warnings);
        Dictionary<string, Copies> copies = new(plan.Flows.Count);
        List<(string, Route)> routes = [];
        foreach (var (tree, flow) in plan.Flows)
        {
            foreach (var destination in plan.Config.Trees.GetValueOrDefault(tree) ?? [])
            {
                if (destination.IsGroup == (flow.Traffic == Traffic.Up))
                {
                    var needed = destination.IsGroup ? "a unicast prefix" : "a multicast group";
                    outcome.Fail(tree, $"it needs {needed}, not {destination}");
                }
                else if (destination.IsGroup)
                {
                    var replication = replicator.Of(flow);
                    if (copies.TryAdd(tree, replication.Copies) && replication.Failure is { } failure)
                    {
                        outcome.Fail(tree, failure);
                    }
                }
                else if (flow.To is [var parent])
                {
                    try
                    {
                        routes.Add((tree, RouteOver(plan.Config.PortTo(parent), destination)));
                    }
                    catch (AgentException error)
                    {
                        outcome.Fail(tree, error.Message);
                    }
                }
            }
        }

        return (copies, routes);
    }

    private Route RouteOver(Port port, Destination destination) => new(
        destination.Prefix,
        port.NextHopFor(destination) ?? throw new AgentException(
            $"port {port.Interface} has no {destination.Family.Name()} address to route to"),
        _interfaces.Get(port.Interface).Index);

    /// <summary>On every interface that groups may come in on, so that a repair does not wait for a NIC.</summary>
    private void OpenToGroups(RouterConfig config, Outcome outcome)
    {
        foreach (var name in _hasGroups ? config.Ports.Select(port => port.Interface).Concat(config.Hosts) : [])
        {
            try
            {
                if (_interfaces.Find(name) is { TakesAllGroups: false } filtering)
                {
                    Interfaces.TakeAllGroups(filtering);
                }
            }
            catch (AgentException error)
            {
                outcome.Failures.Add(error.Message);
            }
        }
    }

    /// <summary>
    /// The guard holds for every neighbour, whoever the parent is, so it is right at each moment of a route's change,
    /// and over parallel links too.
    /// </summary>
    private (int, int)[] TurnsOf(RouterConfig config)
    {
        var ports = config.Ports.Select(port => (port.Neighbour, _interfaces.Find(port.Interface)?.Index))
            .Where(port => port.Index is not null).ToList();
        return
        [
            .. from incoming in ports
               join outgoing in ports on incoming.Neighbour equals outgoing.Neighbour
               select (incoming.Index!.Value, outgoing.Index!.Value),
        ];
    }

    private void InstallRules(Dictionary<string, Copies> copies, (int, int)[] turns, bool mend, Outcome outcome)
    {
        foreach (var table in _tables)
        {
            try
            {
                table.Become(copies, turns);
                if (mend)
                {
                    table.DeleteUnusedChains();
                }
            }
            catch (AgentException error)
            {
                outcome.Failures.Add($"{table.Family.Name()}: {error.Message}");
            }
        }
    }

    private void InstallRoutes(List<(string Tree, Route Route)> wanted, bool mend, Outcome outcome)
    {
        var routes = wanted.ConvertAll(each => each.Route);
        if (mend || _routed is not { Failures.Count: 0 } last || !last.Routes.SequenceEqual(routes))
        {
            _routed = (routes, _routes.Become(routes));
        }

        foreach (var (prefix, failure) in _routed.Value.Failures)
        {
            var tree = wanted.Find(each => each.Route.Prefix == prefix).Tree;
            outcome.Failures.Add(tree is null ? failure : $"tree {tree}: {failure}");
        }
    }
}
