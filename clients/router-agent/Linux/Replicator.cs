using NetDaemon.Agent.Linux.Kernel;
using NetDaemon.Agent.Linux.Rules;
using NetDaemon.Agent.Model;

namespace NetDaemon.Agent.Linux;

/// <param name="Failure">Why a branch is left out, if one is. The rest works.</param>
internal sealed record Replication(Copies Copies, string? Failure);

/// <summary>
/// Puts multicast flows in terms of interfaces, for one installation. Most trees pass a router in one of a few ways,
/// so it works each of those out once.
/// </summary>
internal sealed class Replicator(RouterConfig config, Interfaces interfaces, ISet<string> warnings)
{
    private readonly Dictionary<Flow, Replication> _known = [];
    private string? _failure;

    public Replication Of(Flow flow) => _known.TryGetValue(flow, out var known) ? known : _known[flow] = WorkOut(flow);

    private Replication WorkOut(Flow flow)
    {
        _failure = config.Hosts is [] && (flow.Source || flow.Receiver)
            ? "this node is a member, but has no interface for its hosts"
            : null;
        var (sources, targets) = (InterfacesOf(flow.From, flow.Source), InterfacesOf(flow.To, flow.Receiver));
        List<(int, int)> pairs = [];
        foreach (var incoming in sources)
        {
            foreach (var outgoing in targets.Where(each => each.Index != incoming.Index))
            {
                pairs.Add((incoming.Index, outgoing.Index));

                // The kernel forbids fragmenting a copy, and answers no multicast packet with an error.
                if (outgoing.Mtu < incoming.Mtu)
                {
                    warnings.Add($"{outgoing.Names[0]} has a smaller MTU than {incoming.Names[0]}, "
                        + $"so multicast packets of more than {outgoing.Mtu} bytes are lost");
                }
            }
        }

        return new Replication(new Copies(pairs), _failure);
    }

    private List<NetworkInterface> InterfacesOf(Hop[] hops, bool withHosts)
    {
        List<NetworkInterface> found = [];
        foreach (var hop in hops)
        {
            TryAdd(() => config.PortTo(hop).Interface);
        }

        foreach (var name in withHosts ? config.Hosts : [])
        {
            TryAdd(() => name);
        }

        return found;

        void TryAdd(Func<string> name)
        {
            try
            {
                found.Add(interfaces.Get(name()));
            }
            catch (AgentException error)
            {
                _failure ??= error.Message;
            }
        }
    }
}
