using NetDaemon.Engine;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Server.Agents;
using NetDaemon.Server.Publishing;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Server.Tests;

public sealed class AgentLedgerTests
{
    [Fact]
    public void Reports_of_departed_nodes_do_not_pile_up()
    {
        var engine = new NetworkEngine(new(), new());
        var ledger = new AgentLedger(new History(0, new HistoryBudget(0)), TimeProvider.System);
        var nodes = Enumerable.Range(0, 100).Select(number => $"n{number}").ToList();
        foreach (var node in nodes)
        {
            engine.Apply(Request("n", Join(node)));
            ledger.Trim(engine.State.Topology);
            ledger.Record(new AgentReport(node, WatchFilter.Everything, null, null, 0));
            engine.Apply(Request("n", node == "n0" ? [] : [Leave(node)]));
        }

        Assert.True(ledger.Knows("n0"));
        Assert.InRange(nodes.Count(ledger.Knows), 2, 5);
    }
}
