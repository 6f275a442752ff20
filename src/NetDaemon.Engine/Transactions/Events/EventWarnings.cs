using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Collections;
using Google.Protobuf.WellKnownTypes;
using NetDaemon.Engine.Model;
using NetDaemon.V1;
using static NetDaemon.Engine.Model.RejectedException;
using Kind = NetDaemon.V1.Event.KindOneofCase;

namespace NetDaemon.Engine.Transactions.Events;

/// <summary>What a request was allowed to say, and is unlikely to have meant.</summary>
internal static class EventWarnings
{
    private const int Most = 16;

    /// <param name="topology">As the request has left it.</param>
    public static IEnumerable<string> Of(IList<Event> events, Topology topology)
    {
        // Most requests have none of these, and pay only for this loop.
        for (var index = 0; index < events.Count; index++)
        {
            if (events[index].KindCase is Kind.UpdateLink or Kind.UpdateNode or Kind.CreateTree or Kind.UpdateTree)
            {
                return OfEach(events, topology);
            }
        }

        return [];
    }

    public static IEnumerable<string> Of(LinkFilter? filter, Topology topology) => Few(
        from tag in filter?.ExcludeTags.Distinct() ?? []
        where topology.LinksTagged(tag).Count == 0
        select $"no link has the excluded tag {Show(tag)}");

    /// <summary>As many as an answer may hold.</summary>
    public static IEnumerable<string> Few(IEnumerable<string> warnings) =>
        warnings.Take(Most + 1).Select((warning, index) => index < Most ? warning : "there are more warnings");

    private static IEnumerable<string> OfEach(IList<Event> events, Topology topology) =>
        Few(events.SelectMany(change => change switch
        {
            { UpdateLink: { } update } => Of(update, topology),
            { UpdateNode: { } update } => Of(update, topology),
            { CreateTree: { } spec } => Of(spec, topology),
            { UpdateTree: { } update } when update.Mask.Paths.Any(path => path is "filter" or "filter.exclude_tags") =>
                Of(update.Spec, topology),
            _ => [],
        }));

    private static IEnumerable<string> Of(TreeSpec spec, Topology topology) =>
        Of(spec.Filter, topology).Select(warning => $"tree {Show(spec.Name)}: {warning}");

    private static IEnumerable<string> Of(UpdateLink update, Topology topology)
    {
        var (given, slot) = (update.Link, topology.Links.Find(update.Link.Id));
        var isWhole = given.A.Length + given.B.Length > 0;
        if (slot < 0 || !(isWhole || given.Directed || given.Down || given.Causes.Count > 0 || update.Mask is not null))
        {
            return [];
        }

        var held = topology.Links[slot].ToMessage(topology);
        var hasItsEnds = Are(held.A, held.B) || (!held.Directed && Are(held.B, held.A));
        (bool Differs, string What)[] ignored =
        [
            (!hasItsEnds, "its ends; remove it and add another"),
            ((isWhole || given.Directed) && given.Directed != held.Directed, "`directed`; remove it and add another"),
            (StateDiffers(given.Down, given.Causes, isWhole, topology.CausesOfLink(slot)),
                "`down` or `causes`; send fail_link or restore_link"),
            .. Masked(given, held, update.Mask, "cost", "capacity", "delay", "weights", "tags"),
        ];
        return ignored.Where(field => field.Differs)
            .Select(field => $"link {Show(given.Id)}: update_link does not change {field.What}");

        bool Are(string a, string b) => (given.A.Length == 0 || given.A == a) && (given.B.Length == 0 || given.B == b);
    }

    private static IEnumerable<string> Of(UpdateNode update, Topology topology)
    {
        var (given, slot) = (update.Node, topology.Nodes.Find(update.Node.Id));
        if (slot < 0 || !(given.Down || given.Causes.Count > 0 || update.Mask is not null))
        {
            return [];
        }

        (bool Differs, string What)[] ignored =
        [
            (StateDiffers(given.Down, given.Causes, isWhole: false, topology.CausesOfNode(slot)),
                "`down` or `causes`; send fail_node or restore_node"),
            .. Masked(given, topology.Nodes[slot].ToMessage(), update.Mask, "demand", "position", "labels"),
        ];
        return ignored.Where(field => field.Differs)
            .Select(field => $"node {Show(given.Id)}: update_node does not change {field.What}");
    }

    /// <param name="isWhole">False looks like a flag that is not given, so it counts only in a whole link.</param>
    private static bool StateDiffers(bool isDown, RepeatedField<string> causes, bool isWhole, CauseSet held) =>
        causes.Count > 0 ? !causes.ToHashSet().SetEquals(held.Names) : (isDown || isWhole) && isDown == held.IsEmpty;

    private static IEnumerable<(bool, string)> Masked(
        IMessage given, IMessage held, FieldMask? mask, params string[] names) =>
        from name in names
        where !mask.Replaces(name, given: true)
        let field = given.Descriptor.FindFieldByName(name).Accessor
        where field.GetValue(given) is ICollection items ? items.Count > 0 : field.HasValue(given)
        select (!field.GetValue(given).Equals(field.GetValue(held)), $"`{name}`, because the mask leaves it out");
}
