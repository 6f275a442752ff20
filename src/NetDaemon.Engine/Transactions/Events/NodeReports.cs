using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.V1;
using static NetDaemon.Engine.Model.RejectedException;

namespace NetDaemon.Engine.Transactions.Events;

/// <summary>
/// What a node may report by itself: that a link of its own has failed, or is restored. It may use its agent's cause,
/// and the one without a name, as agents of release 0.2.0 do.
/// </summary>
internal static class NodeReports
{
    /// <summary>No such event changes a link's ends, so all can be judged before the first is made.</summary>
    public static void RequireOnly(IEnumerable<Event> events, string node, Topology topology)
    {
        foreach (var (index, change) in events.Index())
        {
            if (RefusalOf(change, node, topology) is { } refusal)
            {
                refusal.EventIndex = index;
                throw refusal;
            }
        }
    }

    private static RejectedException? RefusalOf(Event change, string node, Topology topology) =>
        !IsOwn(change, node, topology)
            ? Because(StatusCode.PermissionDenied, "event", null,
                $"the token may only fail and restore links of node {Show(node)}, by their id or ends")
        : change.Cause.Length > 0 && change.Cause != CauseNames.OfAgent(node)
            ? Because(StatusCode.PermissionDenied, "cause", change.Cause,
                $"the token may only use the cause {Show(CauseNames.OfAgent(node))}, and the one without a name")
        : null;

    /// <summary>
    /// A missing link is refused in the same words as another node's, so that a refusal reveals nothing.
    /// </summary>
    private static bool IsOwn(Event change, string node, Topology topology)
    {
        try
        {
            return (change.FailLink ?? change.RestoreLink) switch
            {
                { Ends: { } ends } selector when ends.A == node || ends.B == node =>
                    LinkSelection.Of("", selector, topology) is { Declared.Count: > 0 } or { Implicit: not null },
                { ByCase: LinkSelector.ByOneofCase.Id } selector =>
                    topology.Links[Require.Link("", selector.Id, topology)] is var link
                    && topology.Nodes.Find(node) is var own && (link.A == own || link.B == own),
                _ => false,
            };
        }
        catch (RejectedException)
        {
            return false;
        }
    }
}
