using NetDaemon.Agent.Linux.Kernel;
using NetDaemon.Agent.Linux.Rules;
using NetDaemon.Agent.Model;

namespace NetDaemon.Agent.Linux;

/// <summary>A multicast flow in terms of interfaces. A branch that has none is left out, and the rest works.</summary>
/// <param name="Failure">Why the first such branch has none.</param>
internal sealed record Replication(Copies Copies, string? Failure)
{
    public static Replication Of(Flow flow, RouterConfig config, Interfaces interfaces, ISet<string> warnings)
    {
        var failure = config.Hosts is [] && (flow.Source || flow.Receiver)
            ? "this node is a member, but has no interface for its hosts"
            : null;
        var (incoming, outgoing) = (InterfacesOf(flow.From, flow.Source), InterfacesOf(flow.To, flow.Receiver));

        // The kernel forbids fragmenting a copy, and answers no multicast packet with an error.
        warnings.UnionWith(
            from wide in incoming
            from narrow in outgoing
            where narrow.Mtu < wide.Mtu
            select $"{narrow.Names[0]} has a smaller MTU than {wide.Names[0]}, "
                + $"so multicast packets of more than {narrow.Mtu} bytes are lost");
        return new(new Copies(incoming.Select(each => each.Index), outgoing.Select(each => each.Index)), failure);

        List<NetworkInterface> InterfacesOf(Hop[] hops, bool hosts) =>
        [
            .. hops.SelectMany(hop => Try(() => config.PortTo(hop).Interface)),
            .. (hosts ? config.Hosts : []).SelectMany(name => Try(() => name)),
        ];

        NetworkInterface[] Try(Func<string> name)
        {
            try
            {
                return [interfaces.Get(name())];
            }
            catch (AgentException error)
            {
                failure ??= error.Message;
                return [];
            }
        }
    }
}
