using NetDaemon.Agent.Model;
using NetDaemon.Client;

namespace NetDaemon.Agent;

/// <param name="RereadConfig">Throws an <see cref="AgentException"/> for a configuration that will not do.</param>
/// <param name="HoldDown">How long a port must work before its link is reported up.</param>
/// <param name="Overlap">How long packets on the old way get to arrive in a planned move.</param>
/// <param name="Log">Takes a line for the operator, on any thread.</param>
internal sealed record AgentOptions(
    Uri[] Addresses,
    NetdClientOptions Credentials,
    string Network,
    string Node,
    RouterConfig Config,
    Func<RouterConfig> RereadConfig,
    TimeSpan HoldDown,
    TimeSpan Overlap,
    Action<string> Log);
