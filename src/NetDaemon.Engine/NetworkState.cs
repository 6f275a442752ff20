using NetDaemon.Engine.Healing;
using NetDaemon.Engine.Kinds;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Queries;
using NetDaemon.Engine.Restoring;
using NetDaemon.Engine.Transactions;
using NetDaemon.Engine.Transactions.Events;
using NetDaemon.Engine.Trees;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Engine;

/// <summary>
/// A network's topology and trees at one revision. The writer owns the live one; a reader takes a
/// <see cref="Fork"/>, which is its own to read, or to change for a preview.
/// </summary>
internal sealed partial class NetworkState(Topology topology, TreeSet trees, ulong revision) : ILiveState
{
    private readonly Reactor _reactor = new(topology, trees);
    private readonly Healer _healer = new(topology, trees);
    private readonly Installer _installer = new(topology, trees);

    public Topology Topology { get; } = topology;

    public TreeSet Trees { get; } = trees;

    public LiveQueries Queries { get; } = new(topology);

    /// <summary>Set from outside only by a load, whose parts count as one revision.</summary>
    public ulong Revision { get; set; } = revision;

    /// <summary>
    /// False during a transaction, and for good after one that could be neither finished nor undone. Such a state must
    /// be thrown away.
    /// </summary>
    public bool IsWhole { get; private set; } = true;

    /// <summary>The time on any steady clock. The host sets it before each step, for reverting to go by.</summary>
    public TimeSpan Now
    {
        get => _healer.Restores.Now;
        set => _healer.Restores.Now = value;
    }

    /// <summary>Is shown each new revision while the topology still lists its changes. A fork has none.</summary>
    public Action<Topology, ulong>? Settling { get; set; }

    /// <summary>A copy with the trees that are wanted. It shares memory with this one until either changes.</summary>
    public NetworkState Fork(Func<string, bool> wantedTrees) => new(Topology.Fork(), Trees.Fork(wantedTrees), Revision);

    /// <summary>A <see cref="Fork"/> that also has their partners, and every tree with a bandwidth.</summary>
    public NetworkState ForkWithReservations(Func<string, bool> wantedTrees) =>
        Fork(name => wantedTrees(name) || Trees.Find(name)!.Definition is var tree
            && (tree.Bandwidth > 0 || (tree.Partner is { } partner && wantedTrees(partner))));

    /// <summary>Makes all of the events as one revision, or throws and changes nothing.</summary>
    public Commit Transact(IList<Event> events, Limits limits, CancellationToken cancellation = default) =>
        Transact(events, new RequestBudget(limits, events, cancellation));

    /// <param name="timeline">Sees each event being made.</param>
    public Commit Transact(IList<Event> events, RequestBudget budget, Timeline? timeline = null)
    {
        if (budget.Limits.Events is var most && events.Count > most)
        {
            throw RejectedException.Exhausted("events", events.Count, $"a request holds at most {most} events");
        }

        CauseNotes? causes = null;
        var departed = DepartedNames.Of(events, Topology);
        var commit = Transact(() => causes = MakeEvents(events, budget, timeline), Detours.CauseOf(events), budget);
        (commit.Causes, commit.Departed) = (causes, departed);
        commit.Events.Capacity = events.Count;
        for (var index = 0; index < events.Count; index++)
        {
            commit.Events.Add(AsStored(events[index]));
        }

        return commit;
    }

    /// <summary>
    /// Tries events out on the trees whose keepers can take that back, and changes nothing. Gives those trees by name,
    /// each with its delta if it has one. Events that are refused give no tree.
    /// </summary>
    public Dictionary<string, TreeDelta?> Rehearse(IList<Event> events, Limits limits)
    {
        var (budget, isReacting) = (new RequestBudget(limits, events, CancellationToken.None), false);
        IsWhole = false;
        try
        {
            MakeEvents(events, budget, null);
            isReacting = true;
            var (deltas, rewind) = _reactor.Rehearse(Detours.CauseOf(events), budget);
            Undo(keepersHaveReacted: false, null);
            rewind?.Invoke();
            return deltas;
        }
        catch (RejectedException) when (!isReacting)
        {
            Undo(keepersHaveReacted: false, null);
            return [];
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            Undo(isReacting, limits.Memory);
            throw;
        }
    }

    /// <summary>Builds a tree on a fork, beside the trees that this holds.</summary>
    /// <param name="warnings">Is told where counting shows that the tree cannot serve all.</param>
    public TreeDelta Compute(
        TreeSpec spec, Limits limits, CancellationToken cancellation, List<string>? warnings = null)
    {
        var named = spec.Clone();
        named.Name = spec.Name.Length > 0 ? spec.Name : "computed";
        for (var number = 1; Trees.Find(named.Name) is not null; number++)
        {
            named.Name = $"computed-{number}";
        }

        var budget = new RequestBudget(Limits.None with { SearchBytes = limits.SearchBytes }, [], cancellation);
        var delta = Transact(
            () => TreeEvents.Create("spec", named, Topology, Trees, Limits.None), MoveCause.Change, budget)
            .Trees.Single(one => one.Tree == named.Name);
        warnings?.AddRange(Shortfalls.Of([delta], Trees, Topology));
        delta.Tree = delta.Spec.Name = spec.Name;
        return delta;
    }

    /// <inheritdoc cref="Reactor.PrepareKeepers"/>
    public void PrepareKeepers(CancellationToken cancellation) => _reactor.PrepareKeepers(cancellation);

    /// <summary>Audits the trees, and says what is wrong with the first that is not valid; null if all are.</summary>
    /// <param name="judgesConstraints">False for data of release 0.2.0, which stored but did not keep them.</param>
    public string? FirstFault(bool judgesConstraints = true)
    {
        foreach (var tree in Trees)
        {
            var audited = judgesConstraints ? tree : tree.ForkWithoutConstraints();
            if (new TreeAudit(audited, TreeKinds.Of(tree.Definition.Traits), Topology).FirstFault() is { } fault)
            {
                return $"tree {tree.Name} is not valid at revision {Revision}: {fault}";
            }
        }

        return null;
    }

    /// <summary>Takes over a commit that was decided before; no heuristic runs.</summary>
    public void Install(Commit commit)
    {
        _reactor.DropKeepers();
        _installer.Install(commit);
        Settle(commit.Revision);
        _healer.Restores.Restart();
    }

    /// <summary>Takes over the next part of a snapshot.</summary>
    public void Install(DecodedPart part)
    {
        _installer.Install(part);
        Settle(Revision);
    }

    private static Event AsStored(Event change)
    {
        if (change.UpdateTree is { } update)
        {
            return new Event(change) { UpdateTree = TreeSettings.WithoutLists(update) };
        }

        if (change.CreateTree is not { } spec || TreeTraits.Of(spec).Initial is not { } initial || initial(spec) is [])
        {
            return change;
        }

        var copy = change.Clone();
        initial(copy.CreateTree).Clear();
        return copy;
    }

    private Commit Transact(
        Action makeEvents, MoveCause cause, RequestBudget budget, Action<IList<TreeDelta>>? check = null)
    {
        budget.Begin();
        PrepareKeepers(budget.Cancellation);
        var commit = new Commit { Revision = Revision + 1, PreviousRevision = Revision };
        var reacting = false;
        IsWhole = false;
        try
        {
            makeEvents();
            reacting = true;
            _reactor.React(commit, cause, budget);
            check?.Invoke(commit.Trees);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Memory can run out in the middle of any table's update, so then the list of changes cannot be trusted.
            Undo(reacting, budget.Limits.Memory);
            throw;
        }

        if (Trees.HasDeletions)
        {
            budget.Limits.Memory?.NoteRelease();
        }

        Settle(commit.Revision);
        IsWhole = true;
        return commit;
    }

    private void Undo(bool keepersHaveReacted, IMemoryLimit? memory)
    {
        const int ManyChanges = 16;
        if (keepersHaveReacted || Topology.Nodes.Changed.Count + Topology.Links.Changed.Count > ManyChanges)
        {
            memory?.NoteRelease();
        }

        Trees.Rollback();
        Topology.Rollback();
        if (keepersHaveReacted)
        {
            _reactor.DropKeepers();
        }

        IsWhole = true;
    }

    private CauseNotes? MakeEvents(IList<Event> events, RequestBudget budget, Timeline? timeline)
    {
        CauseNotes? causes = null;
        for (var index = 0; index < events.Count; index++)
        {
            Prefetcher.FetchAhead(events, index, Topology);
            var size = (events[index].UpdateTree is null ? events[index] : AsStored(events[index])).CalculateSize();
            budget.Spend(size);
            try
            {
                if (size > Limits.EventBytes && events[index].CreateTree is null)
                {
                    throw RejectedException.Exhausted("event", null,
                        $"is {size} bytes long, and only create_tree may be larger than {Limits.EventBytes} (512 KiB)");
                }

                timeline?.Before(events[index]);
                CauselessEvents.Note(events[index], index, Topology, budget, ref causes);
                EventDispatch.Apply(events[index], Topology, Trees, budget.Limits);
                timeline?.After(events[index]);
            }
            catch (RejectedException rejected)
            {
                rejected.EventIndex = index;
                throw;
            }
        }

        return causes;
    }

    private void Settle(ulong revision)
    {
        Settling?.Invoke(Topology, revision);
        Queries.Follow();
        _healer.Follow();
        Trees.Commit();
        Topology.Commit();
        Revision = revision;
    }
}
