using System.Runtime.CompilerServices;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Settings;
using NetDaemon.Server.Telemetry;
using NetDaemon.V1;

namespace NetDaemon.Server.Agents;

/// <summary>What the daemon knows of each network's agents. It goes when the network does. For any thread.</summary>
internal sealed class AgentRegistry(DaemonOptions options, FailureLog failures)
{
    private readonly ConditionalWeakTable<NetworkHost, Entry> _entries = [];

    public AgentLedger LedgerOf(NetworkHost host) => EntryOf(host).Ledger;

    public MoveLeader MovesOf(NetworkHost host) => EntryOf(host).Moves;

    /// <summary>
    /// For one scrape at a time, which must not wait for the network's writer. So the agents of nodes that have left
    /// are forgotten in the background, for the next, and the trees of kinds that an agent lacks are found there. Null
    /// where no agent has reported, or the reports go elsewhere.
    /// </summary>
    public List<AgentStatus>? Survey(NetworkHost host)
    {
        if (!host.IsOwned || !_entries.TryGetValue(host, out var entry))
        {
            return null;
        }

        entry.CatchingUp = entry.CatchingUp.IsCompleted ? CatchUpAsync(host, entry.Ledger) : entry.CatchingUp;
        return entry.Ledger.Judge(host.History.Head);
    }

    private async Task CatchUpAsync(NetworkHost host, AgentLedger ledger)
    {
        try
        {
            await host.ReadAsync(engine => ledger.ForgetDeparted(engine.State.Topology), host.Closed);
            if (ledger.HasOlderAgents)
            {
                var state = await host.ForkAsync(_ => true, host.Closed);
                await Task.Run(() => ledger.FindUnknownTrees(state), host.Closed);
            }
        }
        catch (Exception error)
        {
            if (!host.Closed.IsCancellationRequested)
            {
                failures.Report("agents", $"network {host.Name} cannot be read: {error.Message}");
            }
        }
    }

    private Entry EntryOf(NetworkHost host) => _entries.GetValue(host, _ =>
    {
        var ledger = new AgentLedger(host.History, options.Time);
        return new Entry(ledger, new MoveLeader(host, ledger, failures, options.Time));
    });

    private sealed record Entry(AgentLedger Ledger, MoveLeader Moves)
    {
        public Task CatchingUp { get; set; } = Task.CompletedTask;
    }
}
