using NetDaemon.Engine.Model;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Engine.Transactions.Events;

/// <summary>
/// A commit's events for a subscriber that knows no causes, to whom any restore brings up all that it names. What a
/// restore really did depends on the state before it, so the commit notes that, and the history alone is enough later.
/// </summary>
internal static class CauselessEvents
{
    /// <summary>Comes before the event is made. The notes stay null while causes play no part.</summary>
    public static void Note(Event change, int index, Topology topology, RequestBudget budget, ref CauseNotes? notes)
    {
        if (EventCauses.AreIn(change))
        {
            notes ??= new CauseNotes();
        }

        if ((change.Cause.Length > 0 || topology.HasNamedCauses) && PartOf(change, topology) is { } restore)
        {
            // A commit that lists no placements reaches no subscriber.
            restore = budget.ListsPlacements ? restore : new PartialRestore();
            restore.EventIndex = (uint)index;
            budget.Spend(restore.CalculateSize());
            (notes ??= new CauseNotes()).Restores.Add(restore);
        }
    }

    public static IEnumerable<Event> Of(Commit commit)
    {
        if (commit.Causes is null)
        {
            return commit.Events;
        }

        var restores = commit.Causes.Restores.ToDictionary(restore => (int)restore.EventIndex);
        return commit.Events.SelectMany((change, index) =>
            restores.TryGetValue(index, out var restore) ? Instead(change, restore) : [EventCauses.Hiding(change)]);
    }

    private static IEnumerable<Event> Instead(Event change, PartialRestore restore)
    {
        // An implicit link can be named only together with the declared ones between its ends.
        return restore.ImplicitCameUp
            ? restore.StayedDown.Select(id => new Event { FailLink = new LinkSelector { Id = id } })
                .Prepend(EventCauses.Hiding(change))
            : restore.CameUp.Select(id => new Event { RestoreLink = new LinkSelector { Id = id } });
    }

    /// <summary>Null for an event that can be passed on as it is.</summary>
    private static PartialRestore? PartOf(Event change, Topology topology)
    {
        if (change.RestoreNode is { } node)
        {
            var causes = topology.CausesOfNode(Require.Node("restore_node.id", node.Id, topology));
            return IsPassedOn(causes, change.Cause) ? null : new PartialRestore();
        }

        return change.RestoreLink is { } links
            ? PartOf(LinkSelection.Of("restore_link", links, topology), change.Cause, topology)
            : null;
    }

    private static PartialRestore? PartOf(LinkSelection selection, string cause, Topology topology)
    {
        var ofImplicit = selection.Implicit is var (a, b) ? topology.CausesOfImplicitLink(a, b) : null;
        if (selection.Declared.All(slot => IsPassedOn(topology.CausesOfLink(slot), cause))
            && (ofImplicit is null || IsPassedOn(ofImplicit, cause)))
        {
            return null;
        }

        return ofImplicit?.IsOnly(cause) == true
            ? new() { ImplicitCameUp = true, StayedDown = { Ids(causes => !causes.Without(cause).IsEmpty) } }
            : new() { CameUp = { Ids(causes => causes.IsOnly(cause)) } };

        IEnumerable<string> Ids(Func<CauseSet, bool> wanted) => selection.Declared
            .Where(slot => wanted(topology.CausesOfLink(slot)))
            .OrderBy(slot => topology.Links[slot].Order)
            .Select(slot => topology.Links[slot].Id);
    }

    // Release 0.2.0 passed on a restore of what is up, and without a cause that stays so.
    private static bool IsPassedOn(CauseSet before, string cause) =>
        before.IsOnly(cause) || (before.IsEmpty && cause.Length == 0);
}
