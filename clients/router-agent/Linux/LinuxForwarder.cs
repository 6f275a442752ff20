using System.Buffers.Binary;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using NetDaemon.Agent.Model;
using NetDaemon.V1;

namespace NetDaemon.Agent.Linux;

/// <summary>
/// Programs this machine's kernel: routes for capacitated trees, and nftables for multicast. It installs whole states,
/// so a restart needs no other step than a revision does. Its table's name and its routes' metric come from the
/// network's name, so the agents of several networks can share a router.
/// </summary>
internal sealed class LinuxForwarder : IForwarder
{
    private readonly RouterConfig _config;
    private readonly uint _owner;
    private readonly RouteTable _routes;
    private readonly Nftables _nftables;
    private (Plan? Plan, string? Commands) _last;

    public LinuxForwarder(string network, RouterConfig config)
    {
        _config = config.Trees.Count > 0 ? config : throw new AgentException("the configuration names no tree");
        _owner = BinaryPrimitives.ReadUInt32BigEndian(SHA256.HashData(Encoding.UTF8.GetBytes(network)));
        _routes = new RouteTable(metric: 1024 + (int)(_owner >> 8));
        _nftables = new Nftables();
    }

    public void Install(Plan plan)
    {
        // Whatever the configuration lacks is found before the kernel is touched.
        var (rules, routes) = (new Ruleset(_owner), new List<Route>());
        foreach (var tree in plan.Trees)
        {
            var destination = _config.Trees[tree.Tree];
            if (RouterConfig.IsGroup(destination) == (tree.Traffic == Traffic.Up))
            {
                var needed = tree.Traffic == Traffic.Up ? "a unicast prefix" : "a multicast group";
                throw new AgentException($"tree {tree.Tree} needs {needed}, not {destination}");
            }

            if (tree.Traffic != Traffic.Up)
            {
                Replicate(rules, destination.BaseAddress, tree);
            }
            else if (tree.Parent is not null)
            {
                routes.Add(RouteOver(_config.PortTo(tree.Parent), destination));
            }
        }

        Guard(rules);

        // Most revisions move only a route. The same plan again is a call to mend, so nothing is taken on trust then.
        var commands = rules.ToString();
        if (commands != _last.Commands || ReferenceEquals(plan, _last.Plan))
        {
            _nftables.Run(commands);
        }

        _last = (plan, commands);
        _routes.Become(routes);
    }

    public void Dispose()
    {
        _nftables.Dispose();
        _routes.Dispose();
    }

    private static int IndexOf(string name) =>
        Interfaces.IndexOf(name) is > 0 and var index
            ? index
            : throw new AgentException($"there is no interface {name}");

    private static Route RouteOver(Port port, IPNetwork prefix) => new(
        prefix,
        port.Address ?? throw new AgentException($"port {port.Interface} has no address to route to"),
        IndexOf(port.Interface));

    private void Replicate(Ruleset rules, IPAddress group, TreePlan tree)
    {
        int[] parent = tree.Parent is null ? [] : [IndexOf(_config.PortTo(tree.Parent).Interface)];
        int[] children = [.. tree.Children.Select(child => IndexOf(_config.PortTo(child).Interface))];
        int[] hosts = _config.Hosts is null ? [] : [IndexOf(_config.Hosts)];
        if (hosts is [] && (tree.Source || tree.Receiver))
        {
            throw new AgentException($"this node is a member of tree {tree.Tree}, but has no interface for its hosts");
        }

        var both = tree.Traffic == Traffic.Both;
        int[] outgoing = [.. children, .. both ? parent : [], .. tree.Receiver ? hosts : []];
        foreach (var incoming in (int[])[.. parent, .. both ? children : [], .. tree.Source ? hosts : []])
        {
            rules.Replicate(group, incoming, outgoing.Where(each => each != incoming));
        }

        rules.Close(group);
    }

    /// <summary>
    /// These rules hold for every neighbour, whoever the parent is, so they are right at each moment of a route's
    /// change, and over parallel links too.
    /// </summary>
    private void Guard(Ruleset rules)
    {
        var ports = _config.Ports.Select(port => (port.Neighbour, Index: Interfaces.IndexOf(port.Interface)))
            .Where(port => port.Index > 0).ToList();
        var turns = from incoming in ports
                    join outgoing in ports on incoming.Neighbour equals outgoing.Neighbour
                    select (incoming.Index, outgoing.Index);
        foreach (var prefix in _config.Trees.Values.Where(destination => !RouterConfig.IsGroup(destination)))
        {
            foreach (var (incoming, outgoing) in turns)
            {
                rules.Guard(prefix, incoming, outgoing);
            }
        }
    }
}
