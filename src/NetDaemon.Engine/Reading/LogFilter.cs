using Google.Protobuf.WellKnownTypes;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Engine.Reading;

/// <summary>Chooses the revisions of a log.</summary>
/// <param name="topology">As it is now. A commit does not say which links a selector matched.</param>
internal sealed class LogFilter(ReadLogRequest request, Topology topology)
{
    public bool Passes(Commit commit) =>
        (request.Since is null || (commit.Time is not null && !IsBefore(commit.Time, request.Since)))
        && (request.Until is null || (commit.Time is not null && IsBefore(commit.Time, request.Until)))
        && (request.Author.Length == 0 || commit.Author == request.Author)
        && (request.Tree.Length == 0 || DeltasOf(commit).Any() || commit.Events.Any(NamesTree))
        && (request.Node.Length == 0 || commit.Events.Any(NamesNode)
            || DeltasOf(commit).SelectMany(WatchFilter.NodesConcernedBy).Contains(request.Node))
        && (request.Link.Length == 0 || commit.Events.SelectMany(LinksOf).Any(link => link.Id == request.Link)
            || DeltasOf(commit).SelectMany(delta => delta.Changes).Any(change => change.Link == request.Link));

    public IEnumerable<TreeDelta> DeltasOf(Commit commit) =>
        commit.Trees.Where(delta => request.Tree.Length == 0 || delta.Tree == request.Tree);

    // Timestamp's own comparison throws for one that is out of range.
    private static bool IsBefore(Timestamp one, Timestamp other) =>
        (one.Seconds, one.Nanos).CompareTo((other.Seconds, other.Nanos)) < 0;

    private bool NamesTree(Event change) => request.Tree ==
        (change.CreateTree?.Name ?? change.UpdateTree?.Spec?.Name ?? change.DeleteTree?.Name
            ?? change.UpdateMembers?.Tree);

    private bool NamesNode(Event change) =>
        request.Node == (change.Join?.Node ?? change.UpdateNode?.Node)?.Id
        || request.Node == (change.Leave ?? change.FailNode ?? change.RestoreNode)?.Id
        || LinksOf(change).Any(link => link.A == request.Node || link.B == request.Node);

    private IEnumerable<(string Id, string A, string B)> LinksOf(Event change) => change switch
    {
        { Join: { } join } => join.Links.SelectMany(Added),
        { AddLink: { } link } => Added(link),
        { UpdateLink.Link: { } link } => WithId(link.Id),
        _ => (change.RemoveLink ?? change.FailLink ?? change.RestoreLink) switch
        {
            null => [],
            { Ends: { } ends } => Between(ends.A, ends.B).Append(($"{ends.B}~{ends.A}", ends.B, ends.A)),
            { HasTag: true } selector => topology.LinksTagged(selector.Tag).Select(Described),
            var selector => WithId(selector.Id),
        },
    };

    private IEnumerable<(string, string, string)> Added(Link link) =>
        link.Id.Length > 0 ? [(link.Id, link.A, link.B)] : Between(link.A, link.B);

    private IEnumerable<(string, string, string)> WithId(string id) =>
        [topology.Links.Find(id) is >= 0 and var slot ? Described(slot) : (id, "", "")];

    /// <summary>The links that are there, and the default id of one that may have gone.</summary>
    private IEnumerable<(string, string, string)> Between(string a, string b) =>
        ((topology.Nodes.Find(a), topology.Nodes.Find(b)) is ( >= 0 and var one, >= 0 and var other)
            ? topology.LinksBetween(one, other).Select(Described)
            : []).Append(($"{a}~{b}", a, b));

    private (string, string, string) Described(int slot) =>
        (topology.Links[slot].Id, topology.Nodes[topology.Links[slot].A].Id, topology.Nodes[topology.Links[slot].B].Id);
}
