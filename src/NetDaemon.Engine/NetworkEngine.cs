using Google.Protobuf;
using Grpc.Core;
using NetDaemon.Engine.Kinds;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Restoring;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Engine.Transactions.Events;
using NetDaemon.Engine.Trees;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Engine;

/// <summary>
/// What a request comes to: the answer, and the commit that must be on disk first, if it was accepted.
/// </summary>
internal readonly record struct Outcome(ApplyResponse Response, Commit? Commit)
{
    /// <summary>The commit was too large to list its placements, so a snapshot must be stored in its place.</summary>
    public bool NeedsSnapshot { get; init; }
}

/// <summary>One network as a state machine: a request in, a commit out. One thread at a time.</summary>
internal sealed class NetworkEngine(Network network, Limits limits, ulong revision = 0)
{
    private const int MostTreesPrefetched = 8;

    private readonly ProducerTable _producers = new();

    public NetworkState State { get; } = new(new Topology(network), new TreeSet(), revision);

    /// <param name="asNode">Set where the caller may only report this node's links.</param>
    public Outcome Apply(ApplyRequest request, string? asNode = null, CancellationToken cancellation = default)
    {
        var response = new ApplyResponse { Sequence = request.Sequence, Revision = State.Revision };
        try
        {
            if (request.Producer.Length > 0 && EarlierRevisionOf(request) is { } earlier)
            {
                (response.Revision, response.Duplicate) = (earlier, true);
                return new Outcome(response, null);
            }

            if (asNode is not null)
            {
                // A request with too many events is left to its rejection by name.
                NodeReports.RequireOnly(request.Events.Take(limits.Events), asNode, State.Topology);
            }

            if (request.HasIfRevision && request.IfRevision != State.Revision)
            {
                throw RejectedException.Because(
                    StatusCode.Aborted,
                    "if_revision",
                    request.IfRevision,
                    $"the network is at revision {State.Revision}");
            }

            var report = request.ReportConnectivity ? State.Queries.BeginReport(request.Events.Count) : null;
            var budget = new RequestBudget(limits, request.Events, cancellation);
            var commit = State.Transact(request.Events, budget, report?.Timeline);
            (commit.Producer, commit.Sequence) = (request.Producer, request.Sequence);
            Remember(commit);
            response.Revision = commit.Revision;
            response.StillDown = CauseListings.StillDownAfter(commit, State.Topology);
            response.Warnings.Add(EventWarnings.Of(request.Events, State.Topology));
            response.Warnings.Add(Shortfalls.After(commit, State.Trees, State.Topology));
            if (report is not null)
            {
                response.Connectivity.Add(report.Finish());
            }

            var reportBytes = report is null && response is { StillDown: null, Warnings: [] }
                ? 0
                : response.CalculateSize();
            response.ChangesOmitted =
                !AnswerDeltas.Fit(commit.Trees, request.ReturnChanges, response.Trees, reportBytes)
                || (request.ReturnChanges && !budget.ListsPlacements);
            return new Outcome(response, commit) { NeedsSnapshot = !budget.ListsPlacements };
        }
        catch (RejectedException rejected)
        {
            response.Rejection = rejected.ToRejection();
            return new Outcome(response, null);
        }
    }

    /// <summary>Fetches from memory what some requests that are about to come will read. It changes nothing.</summary>
    public void Prefetch(List<ApplyRequest> requests)
    {
        Span<int> nodes = stackalloc int[Prefetcher.Stride];
        var count = 0;
        foreach (var request in requests)
        {
            for (var index = 0; index < request.Events.Count && count < nodes.Length; index++)
            {
                nodes[count++] = Prefetcher.NodeOf(request.Events[index]).GetHashCode();
            }
        }

        State.Topology.Nodes.Prefetch(nodes[..count]);
        for (var index = 0; index < Math.Min(State.Trees.Count, MostTreesPrefetched); index++)
        {
            State.Trees[index].Keeper?.Prefetch(nodes[..count]);
        }
    }

    /// <inheritdoc cref="NetworkState.Revert"/>
    public Outcome Revert(CancellationToken cancellation) => Upkeep(State.Revert, cancellation);

    /// <inheritdoc cref="NetworkState.Mend"/>
    public Outcome Mend(CancellationToken cancellation) => Upkeep(State.Mend, cancellation);

    /// <inheritdoc cref="NetworkState.Tighten"/>
    public Outcome Tighten(string tree, int mostMoves, CancellationToken cancellation) =>
        Upkeep(budget => State.Tighten(tree, mostMoves, budget), cancellation);

    public void Install(Commit commit)
    {
        State.Install(commit);
        Remember(commit);
    }

    /// <summary>Takes over the next part of a snapshot.</summary>
    public void Install(DecodedPart part)
    {
        State.Install(part);
        foreach (var producer in part.Rest.Producers)
        {
            _producers.Import(producer);
        }
    }

    /// <inheritdoc cref="Install(DecodedPart)"/>
    public void Install(SnapshotPart part) => Install(new DecodedPart(part));

    /// <summary>The network as it is now. The parts are made as they are read, on any thread.</summary>
    public IEnumerable<byte[]> EncodedSnapshot()
    {
        var producers = _producers.Export().Chunk(16).Select(some => new SnapshotPart { Producers = { some } });
        return StateUpdates.EncodeForStorage(State.Fork(_ => true))
            .Concat(producers.Select(part => part.ToByteArray()));
    }

    private Outcome Upkeep(Func<RequestBudget, Commit?> step, CancellationToken cancellation)
    {
        var budget = new RequestBudget(limits, [], cancellation);
        var commit = step(budget);
        return new(new ApplyResponse { Revision = State.Revision }, commit) { NeedsSnapshot = !budget.ListsPlacements };
    }

    private ulong? EarlierRevisionOf(ApplyRequest request)
    {
        Require.Id("producer", request.Producer, mostBytes: 1024);
        return _producers.RevisionOf(request.Producer, request.Sequence);
    }

    private void Remember(Commit commit)
    {
        if (commit.Producer.Length > 0)
        {
            _producers.Record(commit.Producer, commit.Sequence, commit.Revision);
        }
    }
}
