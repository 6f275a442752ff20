using NetDaemon.Engine.Kinds;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Engine.Transactions.Events;
using NetDaemon.V1;
using Kind = NetDaemon.V1.Event.KindOneofCase;

namespace NetDaemon.Engine;

/// <summary>
/// What a request would do. It begins on the writer, where the trees that can rehearse a small failure do so, and is
/// finished on any thread, on a fork with the other trees.
/// </summary>
internal sealed class Preview
{
    private const int MostRehearsedEvents = 8;

    private readonly IList<Event> _events;
    private readonly Dictionary<string, TreeDelta?> _rehearsed;
    private readonly NetworkState _fork;

    public Preview(NetworkState live, IList<Event> events, Limits limits)
    {
        _events = events;
        _rehearsed = events.Count <= MostRehearsedEvents && events.All(IsSmall) ? live.Rehearse(events, limits) : [];
        _fork = live.Fork(tree => !_rehearsed.ContainsKey(tree));
    }

    public int RehearsedTrees => _rehearsed.Count;

    public PreviewResponse Finish(Limits limits, CancellationToken cancellation)
    {
        var response = new PreviewResponse { Revision = _fork.Revision };
        var budget = new RequestBudget(limits, _events, cancellation);
        var commit = _fork.Transact(_events, budget);
        var deltas = commit.Trees.Concat(_rehearsed.Values.OfType<TreeDelta>())
            .OrderBy(delta => !delta.Deleted).ThenBy(delta => delta.Tree, StringComparer.Ordinal);
        response.StillDown = CauseListings.StillDownAfter(commit, _fork.Topology);
        response.Warnings.Add(EventWarnings.Of(_events, _fork.Topology));
        response.Warnings.Add(Shortfalls.After(commit, _fork.Trees, _fork.Topology));
        response.ChangesOmitted =
            !AnswerDeltas.Fit([.. deltas], withChanges: true, response.Trees, response.CalculateSize())
            || !budget.ListsPlacements;
        return response;
    }

    /// <summary>A tag may name any number of links.</summary>
    private static bool IsSmall(Event change) => change.KindCase is Kind.FailNode or Kind.RestoreNode or Kind.Leave
        || (change.FailLink ?? change.RestoreLink ?? change.RemoveLink) is { Tag.Length: 0 };
}
