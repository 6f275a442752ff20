using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using NetDaemon.Algorithms.Connectivity;
using NetDaemon.Engine.Collections;
using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Queries;

/// <summary>
/// A network's maximum spanning forest, which is updated off the writer. The writer only sends changes. The callers who
/// want answers take turns to apply them, each up to a revision that it knows to be on disk.
/// </summary>
/// <param name="names">A fork of the topology to start from. Later it serves only to look up ids and ends.</param>
[SuppressMessage("Design", "CA1001", Justification = "The semaphore holds no handle, and late callers still use it.")]
internal sealed class CapacityForest(Topology names)
{
    private const int QuickChanges = 64;

    // Far more than all the streams of a daemon can be waiting for at once.
    private const int MostUnreadWeight = 1 << 18;

    private readonly ConcurrentQueue<Batch> _unread = new();
    private readonly CowArray<bool> _isUp = new();
    private readonly CowArray<double> _capacities = new();
    private int _unreadWeight;
    private DynamicForest? _forest;
    private (long Version, long Steps) _paid;

    /// <summary>Everything but <see cref="Send"/> and <see cref="HasBacklog"/> is for whoever holds this.</summary>
    public SemaphoreSlim Turn { get; } = new(1);

    /// <summary>Whether too many changes wait, because their callers left before their turn.</summary>
    public bool HasBacklog => _unreadWeight > MostUnreadWeight;

    public ulong Revision { get; private set; }

    public bool IsFresh => Forest.Frozen is not null;

    /// <summary>
    /// How many steps questions may still spend on a stale forest before freezing it becomes cheaper.
    /// </summary>
    public long Credit => Forest.FreezeSteps - (_paid.Version == Forest.Version ? _paid.Steps : 0);

    /// <summary>Good until the turn ends.</summary>
    public ForestView View => ViewOf(Forest.Frozen ?? (IWidestPaths)Forest, _isUp);

    private DynamicForest Forest => _forest!;

    /// <param name="newNames">A fork at this revision, where ids have come or gone.</param>
    public void Send(ulong revision, Changes changes, Topology? newNames)
    {
        var batch = new Batch(revision, changes, newNames);
        Interlocked.Add(ref _unreadWeight, batch.Weight);
        _unread.Enqueue(batch);
    }

    /// <summary>Reaches at least this revision if little has changed.</summary>
    public bool TryCatchUpQuickly(ulong revision) =>
        _forest is not null && TryRead(revision, QuickChanges) && Forest.IsBuilt;

    /// <summary>Reaches at least this revision. If it is cancelled, the next caller goes on from there.</summary>
    public void CatchUp(ulong revision, CancellationToken cancellation)
    {
        if (_forest is null)
        {
            for (var node = 0; node < names.Nodes.SlotCount; node++)
            {
                _isUp.Edit(node) = names.Nodes[node].IsUp;
            }

            for (var link = 0; link < names.Links.SlotCount; link++)
            {
                Note(UsableLinks.ByCapacity(names, link));
            }

            _forest = new DynamicForest(UsableLinks.Table(names, UsableLinks.ByCapacity, cancellation));
        }

        TryRead(revision, int.MaxValue);
        if (!Forest.IsBuilt)
        {
            Forest.Build(cancellation);
        }
    }

    public void Pay(long steps) => _paid = (Forest.Version, Forest.FreezeSteps - Credit + steps);

    /// <summary>A view that stays good after the turn. It is quick where the forest is fresh.</summary>
    public ForestView Freeze(CancellationToken cancellation) => ViewOf(Forest.Freeze(cancellation), _isUp.Fork());

    /// <summary>Finds paths at this revision, also after the turn. Quick.</summary>
    public FewestHops Paths() => new(names, _capacities.Fork());

    private void Note(RankedEdge edge) => _capacities.Edit(edge.Id) = edge.Exists ? edge.Rank.Capacity : double.NaN;

    private ForestView ViewOf(IWidestPaths paths, CowArray<bool> isUp) =>
        new(names, paths, node => isUp[node] ? double.PositiveInfinity : null);

    private bool TryRead(ulong revision, int mostChanges)
    {
        var steps = Forest.BuildSteps;
        while (_unread.TryPeek(out var batch) && batch.Revision <= revision)
        {
            if ((mostChanges -= batch.Changes.Edges.Length) < 0)
            {
                return false;
            }

            foreach (var (node, isUp) in batch.Changes.Nodes)
            {
                _isUp.Edit(node) = isUp;
            }

            Array.ForEach(batch.Changes.Edges, Note);
            Forest.Apply(batch.Changes.Edges, ref steps);
            (names, Revision) = (batch.Names ?? names, batch.Revision);
            _unread.TryDequeue(out _);
            Interlocked.Add(ref _unreadWeight, -batch.Weight);
        }

        Revision = Math.Max(Revision, revision);
        return true;
    }

    private sealed record Batch(ulong Revision, Changes Changes, Topology? Names)
    {
        /// <summary>A rough measure of the memory that it holds.</summary>
        public int Weight => 4 + Changes.Nodes.Length + Changes.Edges.Length + ((Names?.Links.SlotCount ?? 0) / 4096);
    }
}
