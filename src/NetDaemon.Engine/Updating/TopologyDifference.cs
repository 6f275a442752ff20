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
    public TopologyDifference(Topology held, WantedTopology wanted, string missingCause, CancellationToken cancellation)
    {
        (_held, _wanted, _missingCause) = (held, wanted, missingCause);
        var matches = new LinkMatching(held, wanted, cancellation).Match();
        var matched = matches.ToHashSet();
        foreach (var slot in held.Links.InOrder().Where(slot => held.Links[slot].IsDeclared && !matched.Contains(slot)))
        {
            DropLink(slot);
        }

        LostLinks = (int)Links.Removed;
        var moved = matches.Index().Where(match => match.Item >= 0 && !HasSameEnds(match.Index, match.Item)).ToList();
        moved.ForEach(match => RemoveLink(match.Item));
        Array.ForEach(held.Nodes.InOrder(), DropIfMissing);
        for (var node = 0; node < wanted.Nodes.Count; node++)
        {
            cancellation.ThrowIfCancellationRequested();
            CompareNode(node);
        }

        // Links with ids go first, so that no default id takes theirs.
        foreach (var (link, slot) in matches.Index().OrderBy(match => wanted.Links[match.Index].Id.Length == 0))
        {
            cancellation.ThrowIfCancellationRequested();
            CompareLink(link, slot);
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

    private bool KeepsMissing => _missingCause.Length > 0;

    private bool IsMissing(CauseSet causes) => KeepsMissing && causes.Names.Contains(_missingCause);

    private bool HasSameEnds(int link, int slot) =>
        LinkMatching.EndsOf(_wanted.Topology, link) == LinkMatching.EndsOf(_held, slot);

    private void Add(Event change) => All.Add(new Difference { Event = change });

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
        }
    }

    private void RemoveLink(int slot)
    {
        var link = _held.Links[slot];
        Links.Removed++;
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
            return;
        }

        NodesPresentBefore++;
        if (_wanted.Topology.Nodes.Find(id) < 0)
        {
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
