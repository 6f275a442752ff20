using System.Diagnostics.CodeAnalysis;
using Google.Protobuf;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Common;
using NetDaemon.Server.Publishing;
using NetDaemon.Storage;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Networks;

/// <summary>
/// What this daemon holds of one network, and the ways to bring it to a later revision. Its methods, the engine, the
/// pipeline and the snapshotter are for whoever holds the <see cref="Turn"/>.
/// </summary>
[SuppressMessage(
    "Design", "CA1001", Justification = "Neither field holds a handle or a timer, and late callers still use both.")]
internal sealed class NetworkCopy
{
    private const int CommitsAtOnce = 1024;

    private readonly CancellationTokenSource _closing = new();
    private RejectedException? _closedBecause;

    /// <summary>An empty network. The journal is not read.</summary>
    public NetworkCopy(NetworkHeader header, HostContext context)
    {
        (Header, Context, Status) = (header, context, new DurableStatus(header));
        History = new History(context.Options.HistoryBytes, context.HistoryBudget);
        Engine = EmptyEngine();
        BeginWriting(new StoredNetwork(header, 0, 0), 0);
    }

    public NetworkHeader Header { get; }

    public HostContext Context { get; }

    public string Name => Header.Network.Name;

    public string HistoryId => Header.History;

    public History History { get; }

    public Subscribers Subscribers { get; } = new();

    public DurableStatus Status { get; }

    /// <summary>Cancelled when the network is deleted, or the daemon has stopped.</summary>
    public CancellationToken Closed => _closing.Token;

    public SemaphoreSlim Turn { get; } = new(1);

    public NetworkEngine Engine { get; private set; }

    public CommitPipeline Pipeline { get; private set; }

    public Snapshotter Snapshotter { get; private set; }

    /// <summary>What the latest answer without a commit waits for.</summary>
    public Task Confirmed { get; set; } = Task.CompletedTask;

    /// <summary>Starts again from the journal.</summary>
    public void Load(StoredNetwork stored)
    {
        // There may be no room for two engines.
        Engine = EmptyEngine();

        // A long log on disk must not slow a start by more than the history can hold.
        var lookBack = (ulong)(Context.Options.HistoryBytes / EncodedCommit.OverheadBytes);
        var (engine, bytesSinceSnapshot) = Recovery.Load(stored, Context.Journal, History, Context.Limits, lookBack);
        Adopt(engine, stored, bytesSinceSnapshot);
    }

    /// <summary>Goes on with an engine that holds exactly what the journal does.</summary>
    public void Adopt(NetworkEngine engine, StoredNetwork stored, long bytesSinceSnapshot = 0)
    {
        Engine = Observed(engine);
        Subscribers.OwnLinks.StartAgain(engine.State.Topology, engine.State.Revision);
        History.SkipTo(engine.State.Revision);
        Status.Reset(engine.State);
        Subscribers.AnnounceAnything(History.Head);
        BeginWriting(stored, bytesSinceSnapshot);
    }

    [MemberNotNull(nameof(Pipeline), nameof(Snapshotter))]
    public void BeginWriting(StoredNetwork stored, long bytesSinceSnapshot) => (Pipeline, Snapshotter) =
        (new CommitPipeline(HistoryId, Context, Publish), new(stored, bytesSinceSnapshot, History, Context));

    /// <summary>Installs and publishes another daemon's commits, from the engine's revision to the first gap.</summary>
    public void Install(IEnumerable<(ulong Revision, byte[] Commit)> commits)
    {
        var next = Engine.State.Revision + 1;
        var following =
            commits.SkipWhile(commit => commit.Revision < next).TakeWhile(commit => commit.Revision == next++);
        foreach (var some in following.Chunk(CommitsAtOnce))
        {
            var batch = new CommitBatch();
            foreach (var (revision, bytes) in some)
            {
                var commit = Commit.Parser.ParseFrom(bytes);
                Engine.Install(commit);
                batch.Add(commit, new EncodedCommit(revision, bytes), NetworkSize.Of(Engine.State), willBeRead: true);
            }

            Publish(batch);
        }
    }

    /// <summary>Hands the engine's latest commit to the journal. If it throws, it has handed over nothing.</summary>
    public void Store(Commit commit)
    {
        var encoded = new EncodedCommit(commit.Revision, commit.ToByteArray());
        var placements = HeapSweeper.PlacementsIn(commit);
        var durable = Pipeline.Add(commit, encoded, NetworkSize.Of(Engine.State), Subscribers.HasWatchesOfNodes);
        HeapSweeper.AfterCommit(placements, durable);
        Snapshotter.AfterCommit(encoded.Bytes.Count, Engine, durable);
    }

    /// <summary>Stores the latest revision as a snapshot, from which the subscribers start again.</summary>
    public async Task StoreAsSnapshotAsync(CancellationToken cancellation)
    {
        await Pipeline.Durable;
        await Snapshotter.StopAsync();
        var (revision, parts) = (Engine.State.Revision, Engine.EncodedSnapshot().UntilCancelled(cancellation));
        var bytes = await Context.Journal.ReplaceAsync(HistoryId, revision, parts);
        Adopt(Engine, new StoredNetwork(Header, revision, bytes));
        Context.Logger.SnapshotSaved(Name, revision, bytes);
    }

    /// <summary>
    /// Throws away an engine that may differ from the journal. What was handed over still gets there, and the
    /// ownership then loads the network again.
    /// </summary>
    public void Abandon(Exception fault)
    {
        Pipeline.Stop(fault);
        Engine = EmptyEngine();
        Context.Limits.Memory?.NoteRelease();
    }

    /// <summary>Waits until all that was accepted has been answered or lost.</summary>
    public async Task DrainAsync() => await Task.WhenAll(Pipeline.Durable, Confirmed, Snapshotter.StopAsync())
        .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    /// <summary>Refuses all later calls, and lets go of the memory, which late callers would otherwise hold.</summary>
    public async Task CloseAsync(RejectedException because)
    {
        _closedBecause = because;
        await _closing.CancelAsync();
        History.ShrinkTo(0);
        Engine = EmptyEngine();
        Context.Limits.Memory?.NoteRelease();
    }

    /// <summary>For any thread.</summary>
    public void ThrowIfClosed()
    {
        if (_closedBecause is { } because)
        {
            throw new RejectedException(because.Code, because.Message);
        }
    }

    private NetworkEngine EmptyEngine() => Observed(new NetworkEngine(Header.Network, Context.Limits));

    private NetworkEngine Observed(NetworkEngine engine)
    {
        engine.State.Settling = Subscribers.OwnLinks.Follow;
        return engine;
    }

    private void Publish(CommitBatch batch)
    {
        History.Append(batch.Encoded);
        Status.Follow(batch);
        Subscribers.Announce(batch.Encoded[0].Revision, batch.Encoded[^1].Revision, batch.Commits);
    }
}
