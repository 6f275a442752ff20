using Google.Protobuf.Collections;
using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.V1;
using static NetDaemon.Engine.Model.RejectedException;

namespace NetDaemon.Engine.Transactions.Events;

/// <summary>Checks the events about links, and makes them in the topology.</summary>
internal static class LinkEvents
{
    public static (int A, int B) RequireEnds(string field, string a, string b, Topology topology) =>
        a == b && a.Length > 0
            ? throw Invalid($"{field}.b", b, "a link cannot join a node to itself")
            : (Require.Node($"{field}.a", a, topology), Require.Node($"{field}.b", b, topology));

    public static void Add(string field, Link link, Topology topology, Limits limits)
    {
        if (link.Id.Length > 0)
        {
            Require.Id($"{field}.id", link.Id, Require.LinkIdBytes);
        }

        var (a, b) = RequireEnds(field, link.A, link.B, topology);
        var cost = CostOf(field, link, a, b, topology);
        var record = new LinkRecord
        {
            Id = link.Id.Length > 0 ? link.Id : topology.FreeLinkId($"{link.A}~{link.B}"),
            A = a,
            B = b,
            Cost = cost,
            Capacity = CapacityOf(field, link),
            Delay = DelayOf(field, link, cost),
            Weights = WeightsOf(field, link),
            Tags = TagsOf(link),
            Directed = link.Directed,
        };
        if (topology.Links.Find(record.Id) >= 0)
        {
            throw Because(StatusCode.AlreadyExists, $"{field}.id", record.Id, "a link has this id already");
        }

        var causes = CauseChange.Given(field, link.Causes, link.Down, new Holdable(topology, a, b));
        topology.SetLinkCauses(topology.AddLink(record), causes);
        RequireWithinLimit(field, topology, limits);
    }

    public static void Remove(LinkSelector selector, Topology topology, Limits limits)
    {
        var selection = LinkSelection.Of("remove_link", selector, topology);
        foreach (var slot in selection.Declared)
        {
            topology.RemoveLink(slot);
        }

        ChangeImplicit("remove_link", selection, new CauseChange("", Holds: true), topology, limits);
    }

    public static void ChangeCause(
        string field, LinkSelector selector, CauseChange change, Topology topology, Limits limits)
    {
        var selection = LinkSelection.Of(field, selector, topology);
        foreach (var slot in selection.Declared)
        {
            var link = new Holdable(topology, topology.Links[slot].A, topology.Links[slot].B);
            topology.SetLinkCauses(slot, change.ApplyTo(topology.CausesOfLink(slot), link));
        }

        ChangeImplicit(field, selection, change, topology, limits);
    }

    public static void Update(UpdateLink update, Topology topology)
    {
        const string Field = "update_link.link";
        var (link, mask) = (Require.Given(Field, update.Link), update.Mask);
        FieldMasks.RequireOnly("update_link.mask", mask, "cost", "capacity", "delay", "weights", "tags");
        var slot = Require.Link($"{Field}.id", link.Id, topology);
        var old = topology.Links[slot];
        var cost = mask.Replaces("cost", link.HasCost) ? CostOf(Field, link, old.A, old.B, topology) : old.Cost;
        var record = old with
        {
            Cost = cost,
            Capacity = mask.Replaces("capacity", link.HasCapacity) ? CapacityOf(Field, link) : old.Capacity,
            Delay = mask.Replaces("delay", link.HasDelay) ? DelayOf(Field, link, cost) : old.Delay,
            Weights = mask.Replaces("weights", link.Weights.Count > 0) ? WeightsOf(Field, link) : old.Weights,
            Tags = mask.Replaces("tags", link.Tags.Count > 0) ? TagsOf(link) : old.Tags,
        };

        // Weights from one event and tags from another must still fit the one event of a snapshot.
        if (record is { Weights: not null, Tags: not null }
            && record.ToMessage(topology).CalculateSize() > Limits.EventBytes)
        {
            throw Exhausted($"{Field}.id", link.Id, $"the link would be larger than {Limits.EventBytes} bytes");
        }

        topology.SetLink(slot, record);
    }

    private static void ChangeImplicit(
        string field, LinkSelection selection, CauseChange change, Topology topology, Limits limits)
    {
        if (selection.Implicit is var (a, b))
        {
            // A network that is over a lowered limit may still do whatever does not make it larger.
            var before = topology.StoredLinkCount;
            var causes = change.ApplyTo(topology.CausesOfImplicitLink(a, b), new Holdable(topology, a, b));
            topology.SetImplicitLinkCauses(a, b, causes);
            if (topology.StoredLinkCount > before)
            {
                RequireWithinLimit(field, topology, limits);
            }
        }
    }

    private static void RequireWithinLimit(string field, Topology topology, Limits limits)
    {
        if (topology.StoredLinkCount > limits.Links)
        {
            throw Exhausted(field, null, $"a network holds at most {limits.Links} links");
        }
    }

    private static double CostOf(string field, Link link, int a, int b, Topology topology) =>
        link.HasCost ? Require.Amount($"{field}.cost", link.Cost)
        : topology.Nodes[a].HasPosition && topology.Nodes[b].HasPosition ? topology.Distance(a, b)
        : 1;

    private static double CapacityOf(string field, Link link) =>
        link.HasCapacity ? Require.Capacity($"{field}.capacity", link.Capacity) : double.PositiveInfinity;

    private static double DelayOf(string field, Link link, double cost) =>
        link.HasDelay ? Require.Amount($"{field}.delay", link.Delay) : cost;

    private static string[]? TagsOf(Link link) => link.Tags.Count > 0 ? [.. link.Tags] : null;

    private static MapField<string, double>? WeightsOf(string field, Link link)
    {
        MapField<string, double>? weights = null;
        foreach (var (name, value) in link.Weights)
        {
            if (name.Length == 0 || WeightNames.IsBuiltIn(name))
            {
                throw Invalid(
                    $"{field}.weights",
                    name,
                    "a further weight needs a name other than cost, capacity, delay and hops");
            }

            (weights ??= [])[name] = Require.Amount($"{field}.weights[{Show(name)}]", value);
        }

        return weights;
    }
}
