using NetDaemon.Agent.Model;
using NetDaemon.Client;

namespace NetDaemon.Agent;

/// <param name="HoldDown">How long a carrier must be steady before its link is reported up.</param>
/// <param name="Log">Takes a line for the operator, on any thread.</param>
internal sealed record AgentOptions(
    Uri[] Addresses,
    NetdClientOptions Credentials,
    string Network,
    string Node,
    RouterConfig Config,
    TimeSpan HoldDown,
    Action<string> Log);
