using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Transactions.Events;
using NetDaemon.V1;
using static NetDaemon.Engine.Model.RejectedException;

namespace NetDaemon.Engine.Updating;

/// <summary>
/// One UpdateNetwork call. It compares the whole network on a fork. Where revisions come between, the writer compares
/// again, but only what differed on the fork and what they have changed.
/// </summary>
/// <param name="options">The first request.</param>
internal sealed class NetworkUpdate(UpdateNetworkRequest options, WantedTopology wanted, Limits limits) : IDisposable
{
    private const int ListedBytes = 1 << 20;
    private const int LinksThatMayAlwaysGo = 2;

    private List<Event> _events = [];
    private HashSet<string> _noticed = [];
    private ChangedNodes? _changed;

    /// <summary>As of the last comparison. Its trees are filled in by <see cref="ApplyTo"/>.</summary>
    public UpdateNetworkResponse Response { get; private set; } = new();

    /// <summary>On the writer: gives the fork to compare with, and notes what changes from here on.</summary>
    public NetworkState Begin(NetworkState live)
    {
        _changed?.Dispose();
        _changed = new ChangedNodes(live);
        return live.Fork(_ => options.Preview);
    }

    public void Dispose() => _changed?.Dispose();

    /// <summary>Throws where the update is refused.</summary>
    /// <param name="among">The only nodes that can differ, if that is known.</param>
    public UpdateNetworkResponse CompareWith(
        NetworkState state, CancellationToken cancellation, HashSet<string>? among = null)
    {
        Require.Cause("missing_cause", options.MissingCause);
        if (options.HasIfRevision && options.IfRevision != state.Revision)
        {
            throw Because(
                StatusCode.Aborted, "if_revision", options.IfRevision, $"the network is at revision {state.Revision}");
        }

        var difference = new TopologyDifference(state.Topology, wanted, options.MissingCause, among, cancellation);
        var loss = options.Force ? null : LossOfMost(difference, state.Topology);
        if (loss is not null && !options.Preview)
        {
            throw Because(StatusCode.FailedPrecondition, "force", null, loss);
        }

        var bytes = 0;
        (_events, _noticed) = (difference.All.ConvertAll(one => one.Event), difference.Noticed);
        Response = new UpdateNetworkResponse
        {
            Revision = state.Revision,
            Changed = _events.Count > 0,
            Nodes = difference.Nodes,
            Links = difference.Links,
            Differences = { difference.All.TakeWhile(one => (bytes += one.CalculateSize()) <= ListedBytes) },
            Warnings = { EventWarnings.Few(difference.Warnings.Prepend(loss).OfType<string>()) },
        };
        Response.DifferencesOmitted = Response.Differences.Count < _events.Count;
        return Response;
    }

    /// <summary>Makes the update on the writer, or for a preview on the fork that it was compared with.</summary>
    public Outcome ApplyTo(NetworkState state, CancellationToken cancellation)
    {
        if (state.Revision != Response.Revision)
        {
            CompareWith(state, cancellation, _changed?.Until(state) is { } changed ? [.. _noticed, .. changed] : null);
        }

        if (_events.Count == 0)
        {
            return new Outcome(new ApplyResponse(), null);
        }

        try
        {
            var budget = new RequestBudget(limits with { Events = int.MaxValue }, _events, cancellation);
            var commit = state.Transact(_events, budget);
            Response.Revision = options.Preview ? Response.Revision : commit.Revision;
            Response.ChangesOmitted = !budget.ListsPlacements
                | !AnswerDeltas.Fit(commit.Trees, withChanges: true, Response.Trees, Response.CalculateSize());
            return new(new() { Revision = commit.Revision }, commit) { NeedsSnapshot = !budget.ListsPlacements };
        }
        catch (RejectedException rejected) when (rejected.EventIndex is { } index && _events[index].Leave is { } node)
        {
            var cause = rejected.Message.Replace($"leave.id = {Show(node.Id)}: ", "");
            throw Because(rejected.Code, "nodes", null, $"the update lacks {Show(node.Id)}, and {cause}");
        }
    }

    private static string? LossOfMost(TopologyDifference difference, Topology held)
    {
        var (nodes, links) = (difference.Nodes.Removed + difference.Nodes.Failed, difference.LostLinks);
        var what = 2L * nodes > difference.NodesPresentBefore ? $"{nodes} of {difference.NodesPresentBefore} nodes"
            : links > LinksThatMayAlwaysGo && 2L * links > held.DeclaredLinkCount
                ? $"{links} of {held.DeclaredLinkCount} links"
            : null;
        return what is null
            ? null
            : $"the update would {(difference.Nodes.Failed > 0 ? "fail" : "remove")} {what}, as a source that is cut "
                + "short does; if that is meant, it needs `force` (--force)";
    }
}
