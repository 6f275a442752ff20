using NetDaemon.Engine.Model;
using NetDaemon.V1;

namespace NetDaemon.Engine.Trees;

/// <summary>One live tree of any kind: its definition and its placements.</summary>
internal sealed class Tree(TreeDefinition definition)
{
    // A field's tag and length.
    private const int FramingBytes = 3;

    private (double Objective, double Cost) _figures;
    private (double Objective, double Cost, int Attached, int Waiting, int Detoured) _committed;
    private int _detoured;

    public string Name => Definition.Spec.Name;

    public TreeDefinition Definition { get; set; } = definition;

    /// <summary>The definition before this request; null where this request made the tree.</summary>
    public TreeDefinition? PreviousDefinition { get; private set; }

    public TreePlacements Placements { get; private init; } = new();

    public Homes Homes { get; private init; } = new(areInterim: false);

    /// <summary>Where nodes stood before a further failure. They go back there while the first one lasts.</summary>
    public Homes InterimHomes { get; private init; } = new(areInterim: true);

    public RevertLooks Looks => field ??= new RevertLooks();

    /// <summary>Null until the tree has to react: recovery and readers need none.</summary>
    public ITreeKeeper? Keeper { get; set; }

    /// <summary>Null without a bandwidth. It comes and goes with the keeper.</summary>
    public Room? Room { get; set; }

    /// <summary>Whether this request has created the tree, changed its definition or placed one of its nodes.</summary>
    public bool IsChanged => Definition != PreviousDefinition || Placements.Changed.Count > 0 || HasNewHomes;

    public bool HasNewHomes => Homes.IsChanged || InterimHomes.IsChanged;

    public TreeSummary Summary => new()
    {
        Objective = _figures.Objective,
        Cost = _figures.Cost,
        Attached = (uint)Placements.Attached,
        Unattached = (uint)Placements.Waiting,
        Detoured = (uint)_detoured,
    };

    /// <summary>How many nodes are attached for their own sake, which leaves the relays out.</summary>
    public uint Served => (uint)(Definition.SpansAll
        ? Placements.Attached
        : Definition[Role.Receivers].InOrder.Union(Definition[Role.Sources].InOrder).Union([Definition.Source])
            .Count(node => node >= 0 && Placements[node].IsAttached));

    private (double, double, int, int, int) Figures =>
        (_figures.Objective, _figures.Cost, Placements.Attached, Placements.Waiting, _detoured);

    public void ForgetHome(string node)
    {
        Homes.Forget(node);
        InterimHomes.Forget(node);
    }

    public void ForgetAllHomes() =>
        Homes.All.Concat(InterimHomes.All).Select(home => home.Node).ToList().ForEach(ForgetHome);

    public void SetFigures((double Objective, double Cost) figures) => _figures = figures;

    /// <summary>What this request has changed in the tree, once its keeper has reacted; null for nothing.</summary>
    public TreeDelta? MakeDelta(Topology topology, RequestBudget budget)
    {
        if (!IsChanged && Figures == _committed)
        {
            return null;
        }

        _detoured = _committed.Detoured + Homes.ChangeInDetoured(Placements, topology);
        var delta = new TreeDelta
        {
            Tree = Name,
            Summary = Summary,
            Spec = PreviousDefinition is null ? Definition.ToSpec(topology) : null,
            Members = PreviousDefinition is null ? null : Definition.Since(PreviousDefinition, topology),
            UpdatedSpec = PreviousDefinition is { Spec: var old } && !ReferenceEquals(old, Definition.Spec)
                ? Definition.Spec
                : null,
        };
        var moved = Placements.Moved();
        if (moved is [] && delta is { Spec: null, Members: null, UpdatedSpec: null } && Figures == _committed)
        {
            return null;
        }

        budget.Placements += moved.Length;
        budget.Spend(delta.CalculateSize() + FramingBytes);
        if (budget.ListsPlacements)
        {
            List(InstallOrder.Sort(moved, Placements, topology), delta, topology, budget);
        }

        return delta;
    }

    /// <summary>Takes over a delta that was decided before.</summary>
    public void Install(TreeDelta delta, Topology topology)
    {
        for (var index = 0; index < delta.Changes.Count; index++)
        {
            Prefetcher.FetchAhead(delta.Changes, index, topology, static one => one.Node);
            Prefetcher.FetchAhead(delta.Changes, index, topology, static one => one.Parent);
            var placement = delta.Changes[index];
            var node = topology.Nodes.FindEvenIfRemoved(placement.Node);
            Placements.Install(
                node >= 0 ? node : Require.Node("node", placement.Node, topology),
                SlotPlacement.Of(placement, topology));
        }

        (_figures, _detoured) = ((delta.Summary.Objective, delta.Summary.Cost), (int)delta.Summary.Detoured);
    }

    public void Commit()
    {
        (PreviousDefinition, _committed) = (Definition, Figures);
        Placements.Commit();
        Homes.Commit();
        InterimHomes.Commit();
    }

    public void Rollback()
    {
        (Definition, _figures) = (PreviousDefinition!, (_committed.Objective, _committed.Cost));
        _detoured = _committed.Detoured;
        Placements.Rollback();
        Homes.Rollback();
        InterimHomes.Rollback();
    }

    public Tree Fork() => new(Definition)
    {
        PreviousDefinition = Definition,
        Placements = Placements.Fork(),
        Homes = Homes.Fork(),
        InterimHomes = InterimHomes.Fork(),
        _figures = _figures,
        _detoured = _detoured,
        _committed = _committed,
    };

    public Tree ForkWithoutConstraints()
    {
        var (fork, spec) = (Fork(), Definition.Spec.Clone());
        if (Definition.Traits.Constraints?.Invoke(spec) is { } constraints)
        {
            Constraints.Descriptor.Fields.InFieldNumberOrder().ToList().ForEach(one => one.Accessor.Clear(constraints));
            fork.Definition = Definition.With(spec);
        }

        return fork;
    }

    private void List(int[] moved, TreeDelta delta, Topology topology, RequestBudget budget)
    {
        const int Stride = 64;
        delta.Changes.Capacity = moved.Length;
        for (var index = 0; index < moved.Length && budget.ListsPlacements; index++)
        {
            if (index % Stride == 0)
            {
                PrefetchIds(moved.AsSpan(index, Math.Min(Stride, moved.Length - index)), topology);
            }

            var placement =
                Placements[moved[index]].ToPlacement(moved[index], Placements.Changed[moved[index]], topology);
            delta.Changes.Add(placement);
            budget.Spend(placement.CalculateSize() + FramingBytes);
        }
    }

    private void PrefetchIds(ReadOnlySpan<int> moved, Topology topology)
    {
        Span<int> named = stackalloc int[3 * moved.Length];
        for (var index = 0; index < moved.Length; index++)
        {
            var node = named[3 * index] = moved[index];
            named[(3 * index) + 1] = Placements.UplinkOf(node).Parent;
            named[(3 * index) + 2] = Placements.Changed[node].Parent;
        }

        topology.Nodes.PrefetchIds(named);
    }
}
