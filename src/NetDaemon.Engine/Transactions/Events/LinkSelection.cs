using NetDaemon.Engine.Model;
using NetDaemon.V1;
using static NetDaemon.Engine.Model.RejectedException;

namespace NetDaemon.Engine.Transactions.Events;

/// <summary>What a <see cref="LinkSelector"/> matches: declared links by slot, and in a mesh an implicit one.</summary>
internal readonly record struct LinkSelection(IReadOnlyCollection<int> Declared, (int A, int B)? Implicit = null)
{
    public static LinkSelection Of(string field, LinkSelector selector, Topology topology) => selector.ByCase switch
    {
        LinkSelector.ByOneofCase.Id => new([Require.Link($"{field}.id", selector.Id, topology)]),
        LinkSelector.ByOneofCase.Ends => ByEnds($"{field}.ends", selector.Ends, topology),
        LinkSelector.ByOneofCase.Tag => topology.LinksTagged(selector.Tag) is { Count: > 0 } tagged
            ? new(tagged)
            : throw NotFound($"{field}.tag", selector.Tag, "no link has this tag"),
        _ => throw Invalid(field, null, "needs one of id, ends and tag"),
    };

    private static LinkSelection ByEnds(string field, NodePair ends, Topology topology)
    {
        var (a, b) = LinkEvents.RequireEnds(field, ends.A, ends.B, topology);
        var declared = topology.LinksBetween(a, b);
        return topology.Network.Mesh ? new(declared, (a, b))
            : declared.Count > 0 ? new(declared)
            : throw NotFound(field, null, $"there is no link between {Show(ends.A)} and {Show(ends.B)}");
    }
}
