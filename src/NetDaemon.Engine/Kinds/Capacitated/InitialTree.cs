using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Engine.Model;
using NetDaemon.V1;
using static NetDaemon.Engine.Model.RejectedException;

namespace NetDaemon.Engine.Kinds.Capacitated;

/// <summary>Checks the tree that a spec gives to start from. A snapshot's placements serve as they are.</summary>
internal sealed class InitialTree(string field, Topology topology, TopologyView network, Rules rules)
{
    private readonly Dictionary<int, Entry> _entries = [];

    public LiveTree Read(IList<Placement> placements)
    {
        for (var index = 0; index < placements.Count; index++)
        {
            Add(index, placements[index]);
        }

        var branches = LeavesFirst().ConvertAll(entry => new Branch(entry.Node, UplinkOf(entry), entry.Load));
        RequireConstraints(branches);
        var live = new LiveTree(network, rules);
        foreach (var node in topology.Nodes.InOrder().Where(network.IsRoot))
        {
            live.Admit(node);
        }

        live.Restore(branches.ConvertAll(branch => (branch.Node, branch.Uplink)));
        return live;
    }

    /// <summary>A pin may lead to a node that is left out, which then joins by it.</summary>
    private void RequireConstraints(List<Branch> branches)
    {
        var limits = rules.Constraints.Limits;
        var placed = new Pins([.. limits.Pins.All.Where(pin => IsPlaced(pin.A) && IsPlaced(pin.B))]);
        var constraints = new ConstraintSet(rules.Constraints.Capacity) { Limits = limits with { Pins = placed } };
        if (limits.Any && constraints.FirstViolation(network, branches) is var (at, cause))
        {
            throw Wrong(_entries[at].Index, "node", _entries[at].Placement.Node, cause);
        }

        bool IsPlaced(int node) => network.IsRoot(node) || _entries.ContainsKey(node);
    }

    private void Add(int index, Placement placement)
    {
        var node = Find(index, "node", placement.Node);
        if (placement.Parent.Length == 0)
        {
            if (!network.IsRoot(node) && placement.State != PlacementState.Unattached)
            {
                throw Wrong(index, "parent", "", $"{Show(placement.Node)} is not a root, and needs a parent");
            }

            return;
        }

        var entry = new Entry(index, placement, node, Find(index, "parent", placement.Parent));
        var fault = network.IsRoot(node) ? "a root cannot have a parent"
            : !network.IsUp(node) ? "the node is down"
            : !network.IsUp(entry.Parent) ? $"its parent {Show(placement.Parent)} is down"
            : !_entries.TryAdd(node, entry) ? "the node is placed twice"
            : null;
        if (fault is not null)
        {
            throw Wrong(index, "node", placement.Node, fault);
        }
    }

    /// <summary>Orders the entries so that each comes before its parent's, and adds up their loads.</summary>
    private List<Entry> LeavesFirst()
    {
        foreach (var entry in _entries.Values.Where(entry => !network.IsRoot(entry.Parent)))
        {
            var parent = _entries.GetValueOrDefault(entry.Parent)
                ?? throw Wrong(entry.Index, "parent", entry.Placement.Parent, "is neither a root nor placed");
            parent.Children++;
        }

        var ordered = _entries.Values.Where(entry => entry.Children == 0).ToList();
        for (var index = 0; index < ordered.Count; index++)
        {
            var entry = ordered[index];
            entry.Load += network.DemandOf(entry.Node);
            if (_entries.TryGetValue(entry.Parent, out var parent))
            {
                parent.Load += entry.Load;
                ordered.AddRange(--parent.Children == 0 ? [parent] : []);
            }
            else if (!rules.Constraints.FitsCluster(entry.Load))
            {
                throw Wrong(entry.Index, "node", entry.Placement.Node,
                    $"its cluster's load of {Show(Millionths.ToDouble(entry.Load))} is over the capacity");
            }
        }

        return _entries.Values.FirstOrDefault(entry => entry.Children > 0) is { } looped
            ? throw Wrong(looped.Index, "node", looped.Placement.Node, "its parents form a loop")
            : ordered;
    }

    private Hop UplinkOf(Entry entry)
    {
        var (node, parent, id) = (entry.Node, entry.Parent, entry.Placement.Link);
        var links = id.Length > 0 ? [topology.Links.Find(id)] : topology.LinksBetween(node, parent);
        links.RemoveAll(link => link < 0);
        var usable = links.Concat(id.Length > 0 ? [] : [Hop.Implicit])
            .Select(link => new Hop(parent, link, network.CostOf(node, parent, link) ?? double.NaN))
            .Where(hop => !double.IsNaN(hop.Cost))
            .Order(Comparer<Hop>.Create(network.Compare))
            .ToList();
        if (usable.Count == 0)
        {
            var ends = $"{Show(entry.Placement.Node)} and {Show(entry.Placement.Parent)}";
            throw id.Length > 0
                ? Wrong(entry.Index, "link", id, $"is not a usable link between {ends}")
                : Wrong(entry.Index, "parent", entry.Placement.Parent, $"there is no usable link between {ends}");
        }

        return usable.Where(Carries).DefaultIfEmpty(Hop.None).First() is { Exists: true } uplink
            ? uplink
            : throw Wrong(entry.Index, "node", entry.Placement.Node,
                $"its load of {Show(Millionths.ToDouble(entry.Load))} is over the capacity of the link to its parent");

        bool Carries(Hop hop) => entry.Load <= rules.Constraints.LimitOf(network, hop);
    }

    private int Find(int index, string part, string id) =>
        topology.Nodes.Find(id) is >= 0 and var node ? node : throw Wrong(index, part, id, "there is no such node");

    private RejectedException Wrong(int index, string part, string value, string cause) =>
        Invalid($"{field}[{index}].{part}", value, cause);

    private sealed record Entry(int Index, Placement Placement, int Node, int Parent)
    {
        public int Children { get; set; }

        public Int128 Load { get; set; }
    }
}
