using System.Collections;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Transactions.Events;
using NetDaemon.V1;
using static NetDaemon.Engine.Model.RejectedException;

namespace NetDaemon.Engine.Updating;

/// <summary>The events that turn a topology into a wanted one. Removals come first, to stay within limits.</summary>
internal sealed class TopologyDifference
{
    private readonly Topology _held;
    private readonly WantedTopology _wanted;
    private readonly string _missingCause;

    /// <param name="missingCause">Empty where what is missing is to be removed.</param>
    /// <param name="among">
    /// The nodes that are compared, with the links between them; null for all. It must hold what an earlier comparison
    /// of all has <see cref="Noticed"/>, and whatever has changed since.
    /// </param>
    public TopologyDifference(
        Topology held,
        WantedTopology wanted,
        string missingCause,
        HashSet<string>? among,
        CancellationToken cancellation)
    {
        (_held, _wanted, _missingCause, NodesPresentBefore) = (held, wanted, missingCause, held.NodeCount);
        var (before, after) = (Extent.Of(held, among), Extent.Of(wanted.Topology, among));
        var matches = new LinkMatching(held, wanted, cancellation).Match(after.Links, before.Links);
        foreach (var slot in before.Links.Except(matches.Select(match => match.Slot)))
        {
            DropLink(slot);
        }

        LostLinks = (int)Links.Removed;
        foreach (var (_, slot) in matches.Where(match => match.Slot >= 0 && !HasSameEnds(match.Link, match.Slot)))
        {
            RemoveLink(slot);
        }

        Array.ForEach(before.Nodes, DropIfMissing);
        foreach (var node in after.Nodes)
        {
            cancellation.ThrowIfCancellationRequested();
            var findings = Findings;
            CompareNode(node);
            if (Findings > findings)
            {
                Noticed.Add(wanted.Nodes[node].Id);
            }
        }

        // Links with ids go first, so that no default id takes theirs.
        foreach (var (link, slot) in matches.OrderBy(match => wanted.Links[match.Link].Id.Length == 0))
        {
            cancellation.ThrowIfCancellationRequested();
            var findings = Findings;
            CompareLink(link, slot);
            if (Findings > findings)
            {
                NoticeEnds(wanted.Topology, link);
            }
        }
    }

    public List<Difference> All { get; } = [];

    public DifferenceCounts Nodes { get; } = new();

    public DifferenceCounts Links { get; } = new();

    /// <summary>The removed links, but for those that come back with other ends.</summary>
    public int LostLinks { get; }

    /// <summary>The nodes that the missing cause did not hold before.</summary>
    public int NodesPresentBefore { get; private set; }

    public List<string> Warnings { get; } = [];

    /// <summary>The nodes that count for anything above, by themselves or as the end of a link.</summary>
    public HashSet<string> Noticed { get; } = [];

    private int Findings => All.Count + Warnings.Count;

    private bool KeepsMissing => _missingCause.Length > 0;

    private bool IsMissing(CauseSet causes) => KeepsMissing && causes.Names.Contains(_missingCause);

    private bool HasSameEnds(int link, int slot) =>
        LinkMatching.EndsOf(_wanted.Topology, link) == LinkMatching.EndsOf(_held, slot);

    private void Add(Event change) => All.Add(new Difference { Event = change });

    private void NoticeEnds(Topology topology, int link)
    {
        Noticed.Add(topology.Nodes[topology.Links[link].A].Id);
        Noticed.Add(topology.Nodes[topology.Links[link].B].Id);
    }

    private void DropLink(int slot)
    {
        if (!KeepsMissing)
        {
            RemoveLink(slot);
        }
        else if (!IsMissing(_held.CausesOfLink(slot)))
        {
            Add(new Event { FailLink = new() { Id = _held.Links[slot].Id }, Cause = _missingCause });
            Links.Failed++;
            NoticeEnds(_held, slot);
        }
    }

    private void RemoveLink(int slot)
    {
        var link = _held.Links[slot];
        Links.Removed++;
        NoticeEnds(_held, slot);
        if (Stays(link.A) && Stays(link.B))
        {
            Add(new Event { RemoveLink = new() { Id = link.Id } });
        }

        bool Stays(int node) => KeepsMissing || _wanted.Topology.Nodes.Find(_held.Nodes[node].Id) >= 0;
    }

    private void DropIfMissing(int slot)
    {
        var id = _held.Nodes[slot].Id;
        if (IsMissing(_held.CausesOfNode(slot)))
        {
            NodesPresentBefore--;
            Noticed.Add(id);
        }
        else if (_wanted.Topology.Nodes.Find(id) < 0)
        {
            Noticed.Add(id);
            var node = new NodeSelector { Id = id };
            Add(KeepsMissing ? new Event { FailNode = node, Cause = _missingCause } : new Event { Leave = node });
            _ = KeepsMissing ? Nodes.Failed++ : Nodes.Removed++;
        }
    }

    private void CompareNode(int index)
    {
        var (given, slot) = (_wanted.Nodes[index], _held.Nodes.Find(_wanted.Nodes[index].Id));
        if (slot < 0)
        {
            Add(new Event { Join = new Join { Node = given } });
            Nodes.Added++;
            return;
        }

        var (before, after) = (_held.Nodes[slot].ToMessage(), _wanted.Topology.Nodes[index].ToMessage());
        if (KeepsMissing)
        {
            var demand = given.HasDemand ? after.Demand : before.Demand;
            after = new Node(before) { Demand = demand, Position = given.Position ?? before.Position };
            after.Labels.MergeFrom(given.Labels);
        }

        var isInPlace = (before.Position?.X, before.Position?.Y) == (after.Position?.X, after.Position?.Y);
        var mask = new FieldMask();
        mask.Paths.Add(before.Demand == after.Demand ? [] : ["demand"]);
        mask.Paths.Add(isInPlace ? [] : ["position"]);
        mask.Paths.Add(before.Labels.Equals(after.Labels) ? [] : ["labels"]);
        if (mask.Paths.Count > 0)
        {
            var update = new UpdateNode { Node = Only(mask, after, new Node { Id = given.Id }), Mask = mask };
            All.Add(new Difference { Event = new() { UpdateNode = update }, NodeBefore = before });
            Nodes.Changed++;
        }

        if (IsMissing(_held.CausesOfNode(slot)))
        {
            Add(new Event { RestoreNode = new() { Id = given.Id }, Cause = _missingCause });
            Nodes.Restored++;
        }

        WarnIfUp("node", given.Id, _wanted.Topology.Nodes[index].Down, before.Down);
    }

    private void CompareLink(int index, int slot)
    {
        if (slot < 0 || !HasSameEnds(index, slot))
        {
            var link = _wanted.Links[index].Clone();
            var causes = slot < 0 ? CauseSet.None : _held.CausesOfLink(slot);
            causes = KeepsMissing ? causes.Without(_missingCause) : causes;
            link.Down |= !causes.IsEmpty;
            link.Causes.Add(causes.Listed.Except(link.Causes).ToList());
            Add(new Event { AddLink = link });
            Links.Added++;
            return;
        }

        var (before, after) = (_held.Links[slot], _wanted.Topology.Links[index]);
        if (new FieldMask { Paths = { LinkMatching.Differences(before, after) } } is { Paths.Count: > 0 } mask)
        {
            var link = Only(mask, after.ToMessage(_wanted.Topology), new Link { Id = before.Id });
            var update = new Event { UpdateLink = new() { Link = link, Mask = mask } };
            All.Add(new Difference { Event = update, LinkBefore = before.ToMessage(_held) });
            Links.Changed++;
        }

        if (IsMissing(_held.CausesOfLink(slot)))
        {
            Add(new Event { RestoreLink = new() { Id = before.Id }, Cause = _missingCause });
            Links.Restored++;
        }

        WarnIfUp("link", before.Id, after.Down, before.Down);
    }

    private static T Only<T>(FieldMask mask, T whole, T part)
        where T : IMessage
    {
        foreach (var name in mask.Paths)
        {
            var field = whole.Descriptor.FindFieldByName(name).Accessor;
            if (field.GetValue(whole) is IDictionary map)
            {
                map.Keys.Cast<object>().ToList().ForEach(key => ((IDictionary)field.GetValue(part))[key] = map[key]);
            }
            else
            {
                FieldMasks.Copy(whole, part, [name]);
            }
        }

        return part;
    }

    private void WarnIfUp(string noun, string id, bool isGivenAsDown, bool isDown)
    {
        if (isGivenAsDown && !isDown)
        {
            Warnings.Add($"{noun} {Show(id)} is given as down, and stays up: `down` counts only on what is new");
        }
    }
}
