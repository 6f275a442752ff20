using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using NetDaemon.Engine.Trees;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Publishing;
using NetDaemon.Server.Settings;
using NetDaemon.Server.Telemetry;
using NetDaemon.Server.Upkeep;
using NetDaemon.Storage.Sqlite;
using NetDaemon.Storage.V1;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Server.Tests;

/// <summary>One network in a data folder, with upkeep on a clock that moves only when upkeep is at rest.</summary>
internal sealed class UpkeepRig(uint idleMoves = 0) : IAsyncDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly FakeTimeProvider _time = new();
    private (SqliteJournal Journal, NetworkRegistry Networks, UpkeepScheduler Scheduler)? _running;
    private ulong _seen;

    /// <summary>Upkeep's commits, each with the second in which it was made.</summary>
    public List<(double Second, Commit Commit)> Commits { get; } = [];

    public int Moves => Commits.Sum(made => Proposal.MovesIn(made.Commit.Trees));

    public int MostMovesInAMinute => Commits.Max(first => Commits
        .Where(made => made.Second >= first.Second && made.Second <= first.Second + 60)
        .Sum(made => Proposal.MovesIn(made.Commit.Trees)));

    public NetworkHost Host => _running!.Value.Networks.Get("n");

    public TreeSummary Summary => Host.Status.Trees["t"];

    public async Task CreateAsync(bool mesh, params IEnumerable<Event> events)
    {
        await RestartAsync();
        await _running!.Value.Networks.CreateAsync(new Network { Name = "n", Mesh = mesh });
        await ApplyAsync(events);
    }

    /// <param name="historyBytes">How much of the history the daemon keeps.</param>
    public async Task RestartAsync(long historyBytes = 1 << 26)
    {
        await StopAsync();
        var options = new DaemonOptions
        {
            DataFolder = _folder.Path,
            Time = _time,
            IdleMovesPerMinute = idleMoves,
            HistoryBytes = historyBytes,
        };
        var journal = new SqliteJournal(_folder.Path);
        var context = new HostContext(journal, options, NullLogger.Instance);
        var store = new FolderNetworks(context);
        var networks = new NetworkRegistry(context, store);
        var scheduler = new UpkeepScheduler(networks, new FailureLog(options, NullLogger<FailureLog>.Instance));
        await store.RecoverAsync();
        networks.All.ToList().ForEach(scheduler.BeganWriting);
        _running = (journal, networks, scheduler);
    }

    public async Task ApplyAsync(params IEnumerable<Event> events) =>
        Assert.Null((await SendAsync(Make.Request("n", events))).Rejection);

    public async Task<ApplyResponse> SendAsync(ApplyRequest request)
    {
        var answer = await Host.ApplyAsync(request, Task.CompletedTask, default);
        await answer.Durable;
        return answer.Response;
    }

    /// <summary>Lets time pass, and gives how many moves upkeep made meanwhile.</summary>
    public async Task<int> PassAsync(double seconds)
    {
        var before = Moves;
        for (var quarter = 0; quarter < 4 * seconds; quarter++)
        {
            _time.Advance(TimeSpan.FromSeconds(0.25));
            await _running!.Value.Scheduler.Idle;
            var head = await Host.ReadAsync(engine => engine.State.Revision, default);
            List<EncodedCommit> commits = [];
            Assert.True(Host.History.TryRead(_seen, int.MaxValue, commits, head));
            var second = (_time.GetUtcNow() - _time.Start).TotalSeconds;
            Commits.AddRange(commits.Where(commit => !commit.HasEvents).Select(commit => (second, commit.Decode())));
            _seen = head;
        }

        return Moves - before;
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        _folder.Dispose();
    }

    private async Task StopAsync()
    {
        if (_running is var (journal, networks, scheduler))
        {
            await scheduler.StopAsync(default);
            await networks.CloseAsync();
            scheduler.Dispose();
            journal.Dispose();
        }
    }
}
