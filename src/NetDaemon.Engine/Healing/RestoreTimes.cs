using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Healing;

/// <summary>
/// When each node and link last came up, on the host's clock. That is not stored: after a restart or a failover,
/// everything counts as having come up just then.
/// </summary>
internal sealed class RestoreTimes(Topology topology)
{
    private const int LeastKept = 1024;

    // A node goes by its slot twice, an implicit link by its ends, and a declared link by -1 and its slot.
    private readonly Dictionary<(int, int), TimeSpan> _times = [];
    private TimeSpan? _start;
    private TimeSpan _latest;
    private int _pruneAt = LeastKept;

    public TimeSpan Now
    {
        get;
        set => (field, _start) = (value, _start ?? value);
    }

    /// <summary>When the last of all came up.</summary>
    public TimeSpan Latest => _start > _latest ? _start.Value : _latest;

    public static TimeSpan DelayOf(TreeDefinition definition) => TimeSpan.FromSeconds(
        definition.Spec.Upkeep is { HasRevertSeconds: true } upkeep ? Math.Min(upkeep.RevertSeconds, 1e10) : 10);

    /// <summary>For when commits have come without their times.</summary>
    public void Restart() => _start = null;

    /// <summary>Since when a node, its parent and their link have all been up, given that they are now.</summary>
    public TimeSpan UpSince(int node, SlotPlacement placement) => Later(RestoredAt(node, placement), _start ?? Now);

    /// <summary>
    /// From when a tree may move for the sake of its objective to a placement, or to any. The restores before a restart
    /// are unknown, and only a tree with homes has reason to suspect one.
    /// </summary>
    public TimeSpan SteadyFrom(Tree tree, (int Node, SlotPlacement Placement)? place)
    {
        var restored = place is var (node, placement) ? RestoredAt(node, placement) : _latest;
        return tree.Definition.Reverts
            ? Later(restored, tree.Homes.Count > 0 ? _start ?? Now : TimeSpan.Zero) + DelayOf(tree.Definition)
            : TimeSpan.Zero;
    }

    /// <summary>Hears of each request just before the topology settles.</summary>
    public void Follow(TreeSet trees)
    {
        foreach (var (node, before) in topology.Nodes.Changed)
        {
            if (before.Exists && before.Down && topology.Nodes[node].IsUp)
            {
                Note(node, node);
            }
        }

        foreach (var (slot, before) in topology.Links.Changed)
        {
            // An implicit link is stored only while it is down.
            if (before is { Exists: true, Implicit: true } && !topology.Links[slot].Exists)
            {
                Note(before.A, before.B);
            }
            else if (before is { Exists: true, Down: true } && topology.Links[slot].IsUp)
            {
                Note(-1, slot);
            }
        }

        if (_times.Count > _pruneAt)
        {
            Prune(trees);
        }
    }

    private static TimeSpan Later(TimeSpan one, TimeSpan other) => one > other ? one : other;

    private TimeSpan RestoredAt(int node, SlotPlacement placement) => !placement.HasParent
        ? Of(node, node)
        : Later(Later(Of(node, node), Of(placement.Parent, placement.Parent)), OfLink(node, placement));

    private TimeSpan OfLink(int node, SlotPlacement placement) =>
        placement.Link >= 0 ? Of(-1, placement.Link) : Of(node, placement.Parent);

    private TimeSpan Of(int a, int b) => _times.GetValueOrDefault((Math.Min(a, b), Math.Max(a, b)));

    private void Note(int a, int b) => _latest = _times[(Math.Min(a, b), Math.Max(a, b))] = Now;

    private void Prune(TreeSet trees)
    {
        var longest = TimeSpan.Zero;
        foreach (var tree in trees)
        {
            longest = tree.Definition.Reverts ? Later(longest, DelayOf(tree.Definition)) : longest;
        }

        foreach (var (key, _) in _times.Where(entry => entry.Value + longest <= Now))
        {
            _times.Remove(key);
        }

        _pruneAt = Math.Max(2 * _times.Count, LeastKept);
    }
}
