using NetDaemon.Engine.Topologies;
using NetDaemon.V1;

namespace NetDaemon.Engine.Trees;

/// <summary>One live tree of any kind: what it is meant to be, and where its nodes stand.</summary>
internal sealed class Tree(TreeDefinition definition)
{
    // A field's tag and length.
    private const int FramingBytes = 3;

    private (double Objective, double Cost) _figures;
    private (double Objective, double Cost, int Attached, int Waiting) _committed;

    public string Name => Definition.Spec.Name;

    public TreeDefinition Definition { get; set; } = definition;

    /// <summary>The definition before this request; null where this request made the tree.</summary>
    public TreeDefinition? PreviousDefinition { get; private set; }

    public Seating Seats { get; private init; } = new();

    /// <summary>Null until the tree has to react: recovery and readers need none.</summary>
    public ITreeKeeper? Keeper { get; set; }

    public TreeSummary Summary => new()
    {
        Objective = _figures.Objective,
        Cost = _figures.Cost,
        Attached = (uint)Seats.Attached,
        Unattached = (uint)Seats.Waiting,
    };

    private (double, double, int, int) Figures => (_figures.Objective, _figures.Cost, Seats.Attached, Seats.Waiting);

    /// <summary>Lets the keeper react to a request, and says what changed; null for nothing.</summary>
    public TreeDelta? React(Topology topology, RequestBudget budget)
    {
        budget.Cancellation.ThrowIfCancellationRequested();
        if (PreviousDefinition is null)
        {
            budget.BeforeNewTree(topology.NodeCount);
        }

        _figures = Keeper!.React(budget.Cancellation);
        if (Seats.Changed.Count == 0 && Definition == PreviousDefinition && Figures == _committed)
        {
            return null;
        }

        var delta = new TreeDelta
        {
            Tree = Name,
            Summary = Summary,
            Spec = PreviousDefinition is null ? Definition.ToSpec(topology) : null,
            Members = PreviousDefinition is null ? null : Definition.Since(PreviousDefinition, topology),
        };
        var moved = Seats.Moved();
        if (moved is [] && delta is { Spec: null, Members: null } && Figures == _committed)
        {
            return null;
        }

        budget.Placements += moved.Length;
        budget.Spend(delta.CalculateSize() + FramingBytes);
        if (budget.ListsPlacements)
        {
            List(InstallOrder.Sort(moved, Seats, topology), delta, topology, budget);
        }

        return delta;
    }

    /// <summary>Takes over decisions that were made before.</summary>
    public void Install(TreeDelta delta, Topology topology)
    {
        foreach (var placement in delta.Changes.Warming(topology, (one, ids) => ids.AddRange(one.Node, one.Parent)))
        {
            var node = topology.Nodes.FindEvenIfRemoved(placement.Node);
            Seats.Install(
                node >= 0 ? node : Require.Node("node", placement.Node, topology), Seat.Of(placement, topology));
        }

        _figures = (delta.Summary.Objective, delta.Summary.Cost);
    }

    public void Commit()
    {
        (PreviousDefinition, _committed) = (Definition, Figures);
        Seats.Commit();
    }

    public void Rollback()
    {
        (Definition, _figures) = (PreviousDefinition!, (_committed.Objective, _committed.Cost));
        Seats.Rollback();
    }

    public Tree Fork() => new(Definition)
    {
        PreviousDefinition = Definition,
        Seats = Seats.Fork(),
        _figures = _figures,
        _committed = _committed,
    };

    private void List(int[] moved, TreeDelta delta, Topology topology, RequestBudget budget)
    {
        delta.Changes.Capacity = moved.Length;
        for (var index = 0; index < moved.Length && budget.ListsPlacements; index++)
        {
            var placement = Seats[moved[index]].ToPlacement(moved[index], Seats.Changed[moved[index]], topology);
            delta.Changes.Add(placement);
            budget.Spend(placement.CalculateSize() + FramingBytes);
        }
    }
}
