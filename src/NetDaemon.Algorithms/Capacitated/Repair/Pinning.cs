using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.Search;
using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Repair;

/// <summary>
/// Keeps a tree's pins. The rest of the repair knows nothing of them, and may tear a group of pinned nodes apart. This
/// class then finds the groups that are torn or waiting, and has them hung whole.
/// </summary>
internal sealed class Pinning
{
    // Groups that hang from each other can tear each other. After this many times one waits for a free place.
    private const int MostRepairsOfGroup = 4;

    // Preferred as the top of a group: the highest member, the top of a fragment, and then the rest.
    private const double HeightOfFragment = 1e10, HeightOfRest = 2e10;

    private readonly Clusters _clusters;
    private readonly ConstraintSet _constraints;
    private readonly PlaceFinder _finder;
    private readonly WaitingNodes _waiting;
    private readonly FragmentRepair _repair;
    private readonly GroupRepair _groupRepair;
    private readonly HashSet<int> _moved;
    private readonly Dictionary<int, PinGroup> _groups = [];
    private readonly SortedSet<int> _waitingGroups = [];
    private PinLayout _layout;

    public Pinning(
        Clusters clusters, ConstraintSet constraints, PlaceFinder finder, WaitingNodes waiting, FragmentRepair repair)
    {
        (_clusters, _constraints, _finder, _waiting, _repair) = (clusters, constraints, finder, waiting, repair);
        (_groupRepair, _moved) = (new(clusters, constraints, finder, waiting, repair), clusters.Tallies!.MovedPinEnds);
        Adopt(_layout = LayOut());
    }

    /// <inheritdoc cref="PinLayout.Held"/>
    public Pins Held => _layout.Held;

    /// <summary>Whether something has changed on which the layout depends.</summary>
    public bool IsStale { get; set; }

    public bool Bars(int node) => _layout.Barred.Contains(node);

    public bool KeepsPinsOf(int node) => !Held.Holds(node) || Held.PartnersOf(node).All(partner =>
        _clusters.Forest.Joins(node, partner) || !(_clusters.IsAttached(node) || _clusters.IsAttached(partner)));

    /// <summary>Lays the pins out for a tree that was installed as it stood, and moves nothing.</summary>
    public void Resume()
    {
        Adopt(LayOut());
        _moved.Clear();
        IsStale = _layout.Barred.Any(_clusters.IsAttached) || !Held.Nodes.All(KeepsPinsOf);
    }

    /// <summary>Lays the pins out again if that is due, and makes the nodes wait that now must.</summary>
    public void Refresh()
    {
        if (IsStale)
        {
            Enforce(LayOut());
        }
    }

    /// <summary>
    /// Where pins break a rule, which end is the far one depends on the tree. True where it has become another.
    /// </summary>
    public bool ReviseFarEnds()
    {
        var layout = _layout.Barred.Count == 0 ? _layout : LayOut();
        if (layout == _layout || layout.Barred.SetEquals(_layout.Barred))
        {
            return false;
        }

        Enforce(layout);
        return true;
    }

    /// <summary>Before fragments are rehung: completes the groups that are attached in part, where they hang.</summary>
    public void CompleteInPlace()
    {
        foreach (var group in GroupsOf(_moved).Where(IsTorn))
        {
            _groupRepair.Rehang(group, Held, Yielding.ToKeepItsPlace);
        }
    }

    /// <summary>Leaves each group whole or waiting, and no fragments.</summary>
    /// <param name="yielding">To the groups that have come to wait. Torn ones always displace others.</param>
    public void Mend(Yielding yielding)
    {
        var repairs = new Dictionary<int, int>();
        for (_repair.Run(); _moved.Count > 0; _repair.Run())
        {
            var groups = GroupsOf([.. _moved.Where(node => !KeepsPinsOf(node) || !_clusters.IsAttached(node))]);
            _moved.Clear();
            foreach (var group in groups.Where(group => IsTorn(group) || IsUnattached(group)))
            {
                var count = repairs[group.Number] = repairs.GetValueOrDefault(group.Number) + 1;
                if (count > MostRepairsOfGroup && !group.HasRoot)
                {
                    group.Nodes.ForEach(MakeWait);
                }
                else
                {
                    _groupRepair.Rehang(group, Held, IsTorn(group) ? Yielding.AsLastResort : yielding);
                }

                _moved.ExceptWith(group.Nodes);
                _waitingGroups.Add(group.Number);
            }
        }
    }

    /// <summary>Attaches the waiting groups that have a free place; false where none has.</summary>
    public bool Wake()
    {
        _waitingGroups.RemoveWhere(number => !IsUnattached(_layout.Groups[number]));
        var progress = false;
        foreach (var number in _waitingGroups)
        {
            var changed = _clusters.Changed.Count;
            if (_groupRepair.Rehang(_layout.Groups[number], Held, Yielding.Never))
            {
                progress = true;
            }
            else
            {
                _clusters.Changed.RemoveRange(changed, _clusters.Changed.Count - changed);
            }
        }

        _moved.Clear();
        return progress;
    }

    private bool IsTorn(PinGroup group) => !group.Nodes.TrueForAll(KeepsPinsOf);

    private bool IsUnattached(PinGroup group) => !_clusters.IsAttached(group.Nodes[0]);

    /// <summary>Those with a root come first.</summary>
    private List<PinGroup> GroupsOf(IEnumerable<int> nodes) =>
    [
        .. nodes.Select(_groups.GetValueOrDefault).OfType<PinGroup>().DistinctBy(group => group.Number)
            .OrderBy(group => (!group.HasRoot, group.Number)),
    ];

    private PinLayout LayOut() => new(_clusters.Network, _constraints, _clusters.Forest.Joins, HeightOf);

    private double HeightOf(int node) => _clusters[node] switch
    {
        NodeStatus.Member => _clusters.Tallies!.HopsOf(node),
        NodeStatus.Detached => HeightOfFragment + (_clusters.Forest.ParentOf(node) < 0 ? 0 : 1),
        NodeStatus.Waiting when _finder.Cheapest(node).Exists => HeightOfRest,
        _ => HeightOfRest + 1,
    };

    private void Enforce(PinLayout layout)
    {
        Adopt(layout);
        IsStale = false;
        foreach (var node in layout.Barred.Where(node => _clusters[node] >= NodeStatus.Detached))
        {
            MakeWait(node);
        }

        _moved.UnionWith(Held.Nodes);
    }

    private void Adopt(PinLayout layout)
    {
        var concerned = _layout.Usable.Nodes.Union(layout.Usable.Nodes).ToList();
        (_layout, _waiting.Pins) = (layout, layout);
        _groups.Clear();
        layout.Groups.ForEach(group => group.Nodes.ForEach(node => _groups[node] = group));
        _waitingGroups.Clear();
        _waitingGroups.UnionWith(layout.Groups.Where(IsWaiting).Select(group => group.Number));
        concerned.ForEach(_waiting.Reclassify);

        bool IsWaiting(PinGroup group) => _clusters[group.Nodes[0]] == NodeStatus.Waiting;
    }

    private void MakeWait(int node)
    {
        _repair.Withdraw(node);
        _waiting.Add(node);
    }
}
