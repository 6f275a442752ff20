using Grpc.Core;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.Server.Common;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Settings;
using NetDaemon.Storage;
using NetDaemon.Storage.Sqlite;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Faults.Tests.Throwing;

/// <summary>
/// A host on a real journal, with something thrown at every step of a load, a write, a snapshot and a reload. Its
/// client sends again what got no answer. A twin that meets no fault says what every revision must be.
/// </summary>
internal sealed class HostSimulation : IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly FakeTimeProvider _time = new();
    private readonly Random _random;
    private readonly Network _network;
    private readonly List<ApplyRequest> _requests;
    private readonly Saboteur _saboteur;
    private readonly HostContext _context;
    private readonly Dictionary<ulong, string> _contents = [];
    private SqliteJournal _journal;
    private ulong _acknowledged = 1;

    /// <param name="requests">The first is loaded.</param>
    public HostSimulation(int seed, Network network, List<ApplyRequest> requests)
    {
        (_random, _network, _requests, _saboteur) = (new Random(seed), network, requests, new Saboteur(seed));
        var options = new DaemonOptions { DataFolder = "", Time = _time, SnapshotAfterBytes = 1, HistoryBytes = 2000 };
        _journal = new SqliteJournal(_folder.Path);
        _context = new(new SabotagedJournal(_journal, _saboteur), options, NullLogger.Instance)
        {
            Limits = new Limits { Memory = _saboteur },
        };
        var twin = new NetworkEngine(network, new Limits());
        foreach (var (index, request) in requests.Index())
        {
            (request.Producer, request.Sequence) = (index == 0 ? "" : "client", (ulong)index);
            twin.Apply(request.Clone());
            _contents[twin.State.Revision] = Contents.Of(twin);
        }
    }

    /// <summary>Gives the steps at which something was thrown.</summary>
    public async Task<HashSet<string>> RunAsync()
    {
        var host = await LoadAsync();
        for (var next = 1; next < _requests.Count; await CheckAsync(host))
        {
            next += await SendAsync(host, _requests.Skip(next).Take(_random.Next(1, 6)));
        }

        await host.CloseAsync(CallErrors.Stopping(), () => Task.CompletedTask);
        _journal.Dispose();
        _journal = new SqliteJournal(_folder.Path);
        var restarted = new FolderNetworks(new HostContext(_journal, _context.Options, NullLogger.Instance));
        await restarted.RecoverAsync();
        Assert.Equal(_contents[_contents.Keys.Max()], await restarted.Hosts.Single().ReadAsync(Contents.Of, default));
        return _saboteur.Struck;
    }

    public void Dispose()
    {
        _journal.Dispose();
        _folder.Dispose();
    }

    private static bool IsThrownByUs(Exception error) =>
        error is JournalException or RpcException or OutOfMemoryException or InvalidOperationException
            or RejectedException { Code: StatusCode.ResourceExhausted };

    private async Task<NetworkHost> LoadAsync()
    {
        var networks = new NetworkRegistry(_context, new FolderNetworks(_context));
        while (true)
        {
            var engine = new NetworkEngine(_network, _context.Limits);
            engine.State.Transact(_requests[0].Events, Limits.None);
            try
            {
                return await networks.CreateAsync(_network, new Content(engine, engine.EncodedSnapshot()));
            }
            catch (Exception error) when (IsThrownByUs(error))
            {
                Assert.Empty(networks.All);
            }
        }
    }

    /// <summary>Sends without waiting, as one stream does, and says how many were answered.</summary>
    private async Task<int> SendAsync(NetworkHost host, IEnumerable<ApplyRequest> requests)
    {
        List<PendingAnswer> pending = [];
        try
        {
            foreach (var request in requests)
            {
                var earlier = pending.Count == 0 ? Task.CompletedTask : pending[^1].Durable;
                pending.Add(await host.WriteAsync(ApplySabotaged, request.Clone(), earlier, default));
            }
        }
        catch (Exception error) when (IsThrownByUs(error))
        {
            // The stream ends here, after the answers to what it has taken.
        }

        await Task.WhenAll(pending.Select(answer => answer.Durable))
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        var answered = pending.TakeWhile(answer => answer.Durable.IsCompletedSuccessfully).ToList();
        foreach (var (response, _, _) in answered)
        {
            Assert.Equal((null, response.Sequence + 1), (response.Rejection, response.Revision));
            _acknowledged = Math.Max(_acknowledged, response.Revision);
        }

        return answered.Count;
    }

    private Outcome ApplySabotaged(NetworkEngine engine, ApplyRequest request, CancellationToken cancellation)
    {
        _saboteur.At("before the engine", 60);
        engine.State.PrepareKeepers(cancellation);
        foreach (var tree in engine.State.Trees)
        {
            tree.Keeper = tree.Keeper as SabotagedKeeper ?? new SabotagedKeeper(tree.Keeper!, _saboteur);
        }

        var outcome = engine.Apply(request, null, cancellation);
        _saboteur.At("after the engine", 60);
        if (outcome.Commit is not null && _saboteur.Strikes("too large for a commit", 20))
        {
            return outcome with { NeedsSnapshot = true };
        }

        if (outcome.Commit is { } commit && _saboteur.Strikes("encoding", 60))
        {
            // No array holds three gigabytes.
            var large = new TreeDelta { Tree = new string('t', 1 << 20) };
            commit.Trees.Add(Enumerable.Repeat(large, 3 << 10));
        }

        return outcome;
    }

    private async Task CheckAsync(NetworkHost host)
    {
        Assert.InRange(host.Status.Cursor.Revision, _acknowledged, _contents.Keys.Max());
        _time.Advance(TimeSpan.FromSeconds(1));
        try
        {
            var (revision, contents) =
                await host.ReadAsync(engine => (engine.State.Revision, Contents.Of(engine)), default);
            Assert.InRange(revision, _acknowledged, _contents.Keys.Max());
            Assert.Equal((_contents[revision], revision), (contents, host.Status.Cursor.Revision));
            var expected = new DurableStatus(host.Header);
            expected.Reset(await host.ForkAsync(_ => true, default));
            Assert.Equal(expected.Read(), host.Status);
        }
        catch (JournalException unreadable) when (unreadable.IsRefusal)
        {
            // The reload met a fault too, and is tried again after the pause.
        }

        _time.Advance(TimeSpan.FromSeconds(1));
    }

    private sealed class SabotagedKeeper(ITreeKeeper inner, Saboteur saboteur) : ITreeKeeper
    {
        public bool IsAffectedBy(RequestChanges changes) => inner.IsAffectedBy(changes);

        public (double Objective, double Cost) React(
            RequestChanges changes, SharedWork shared, CancellationToken cancellation)
        {
            saboteur.At("before a tree", 150);
            var figures = inner.React(changes, shared, cancellation);
            saboteur.At("after a tree", 100);
            return figures;
        }
    }
}
