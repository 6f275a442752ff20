using NetDaemon.Engine.Snapshots;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Publishing;
using NetDaemon.Server.Telemetry;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Server.Agents;

/// <summary>
/// Leads one network's agents through planned moves. A move begins when the first agent asks for its turn. Nothing of
/// it is stored: where it cannot be ordered, it ends, and the agents install the revision at once. For any thread.
/// </summary>
internal sealed class MoveLeader(NetworkHost host, AgentLedger ledger, FailureLog failures, TimeProvider time)
{
    private const string TaskName = "move";
    private const int MostHistoryBytes = 16 * 1024 * 1024;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly Lock _lock = new();
    private readonly Dictionary<ulong, Turns> _underWay = [];

    public Task<AwaitTurnResponse> AwaitTurnAsync(
        ulong revision, string node, uint done, CancellationToken cancellation)
    {
        lock (_lock)
        {
            if (!_underWay.TryGetValue(revision, out var turns))
            {
                _underWay[revision] = turns = new Turns();
                _ = Task.Run(() => RunAsync(revision, turns), CancellationToken.None);
            }

            return turns.AwaitAsync(node, done, cancellation);
        }
    }

    /// <summary>An agent that has reached a revision, by a restart for one, takes no more turns in its move.</summary>
    public void Hear(AgentReport report)
    {
        lock (_lock)
        {
            foreach (var (_, turns) in _underWay.Where(move => report.HasReached(move.Key)))
            {
                turns.Excuse(report.Node);
            }
        }
    }

    private async Task RunAsync(ulong revision, Turns turns)
    {
        try
        {
            await LeadAsync(revision, turns);
        }
        catch (Exception error)
        {
            if (!host.Closed.IsCancellationRequested)
            {
                failures.Report(TaskName, $"a move in network {host.Name} goes unordered: {error.Message}");
            }
        }
        finally
        {
            lock (_lock)
            {
                _underWay.Remove(revision);
            }

            turns.End();
        }
    }

    private async Task LeadAsync(ulong revision, Turns turns)
    {
        var planned = CommitsOf(revision - 1, revision)
            .SelectMany(commit => commit.Trees.Where(delta => PlannedMoves.IsPlanned(commit, delta))).ToList();
        var state = await host.ForkAsync(planned.Select(delta => delta.Tree).ToHashSet().Contains, host.Closed);
        var later = CommitsOf(revision, state.Revision).SelectMany(commit => commit.Trees);
        var steps = MoveOrder.Of(planned, later, state);
        await AwaitEarlierRevisionsAsync(revision);
        for (var step = 0; step < steps.Count; step++)
        {
            var takers = from turn in steps[step]
                         let trees = ledger.TreesMovedInTurns(turn.Key, turn, revision)
                         where trees.Count > 0
                         select (turn.Key, trees);
            if (await turns.LeadAsync((uint)step, [.. takers], Patience, time) is [var late, ..])
            {
                failures.Report(TaskName, $"a move in network {host.Name} goes on without node {late}, which is late");
            }
        }
    }

    /// <summary>The order holds only once the tree that the move starts from is in place.</summary>
    private async Task AwaitEarlierRevisionsAsync(ulong revision)
    {
        for (var since = time.GetTimestamp(); time.GetElapsedTime(since) is var waited && waited < Patience;)
        {
            // An earlier move ends by itself, so patience is only for agents that lag with no move under way.
            if (LastMoveBefore(revision) is { } earlier)
            {
                await earlier.Ended;
                since = time.GetTimestamp();
            }
            else if (ledger.Judge(revision - 1).Exists(agent => agent is { State: AgentState.Lagging, Silent: false }))
            {
                await Task.Delay(TimeSpan.FromMilliseconds(1) + (waited / 4), time, host.Closed);
            }
            else
            {
                return;
            }
        }
    }

    private Turns? LastMoveBefore(ulong revision)
    {
        lock (_lock)
        {
            return _underWay.GetValueOrDefault(_underWay.Keys.Where(each => each < revision).DefaultIfEmpty().Max());
        }
    }

    private List<Commit> CommitsOf(ulong after, ulong through)
    {
        List<EncodedCommit> commits = [];
        host.History.TryRead(after, MostHistoryBytes, commits, through);
        return commits.ConvertAll(commit => commit.Decode());
    }
}
