using NetDaemon.Algorithms.Numerics;
using NetDaemon.Engine.Topologies;
using NetDaemon.V1;

namespace NetDaemon.Engine.Trees.Multicast;

/// <summary>What the multicast trees' keepers have in common: seeing which of their seats a request touched.</summary>
internal abstract class MulticastKeeper(Tree tree, Topology topology, SharedWork shared, LinkView view) : ITreeKeeper
{
    private (double Objective, double Cost) _figures = (tree.Summary.Objective, tree.Summary.Cost);

    // Null until the cost first changes, so that resuming takes no time.
    private ExactSum? _cost;

    protected Tree Tree => tree;

    protected Seating Seats => tree.Seats;

    protected Topology Topology => topology;

    protected LinkView View => view;

    /// <summary>Only while reacting.</summary>
    protected MulticastWork Work => field ??= shared.Get(NewWork);

    /// <inheritdoc cref="Work"/>
    protected Limits Limits => shared.Limits;

    /// <summary>As it was before this request.</summary>
    protected double Objective => _figures.Objective;

    protected bool IsRedefined => tree.Definition != tree.PreviousDefinition;

    public (double Objective, double Cost) React(CancellationToken cancellation)
    {
        if (!IsRedefined && Work.Changes.Nodes.Length == 0)
        {
            return _figures;
        }

        List<int>? disturbed = null, repriced = null;
        foreach (var node in AllThatMayBeSeated(Work.Changes.Nodes))
        {
            if (Seats[node] is { IsAttached: true } seat)
            {
                var before = default(LinkRecord);
                var changed = seat.HasParent && topology.Links.Changed.TryGetValue(seat.Link, out before);
                if (!Works(node, seat) || (changed && !WeighsTheSame(before, topology.Links[seat.Link])))
                {
                    (disturbed ??= []).Add(node);
                }

                if (changed)
                {
                    (repriced ??= []).Add(node);
                }
            }
        }

        var objective = Keep(disturbed?.ToArray() ?? [], cancellation);
        return _figures = (objective, repriced is null && Seats.Changed.Count == 0 ? _figures.Cost : NewCost(repriced));
    }

    /// <summary>Brings the seats in line with the request, and returns the objective.</summary>
    /// <param name="disturbed">The attached nodes whose seats have stopped working, or changed their weight.</param>
    protected abstract double Keep(int[] disturbed, CancellationToken cancellation);

    protected abstract bool IsMember(int node);

    /// <summary>Whether an attached node is up, and its link still leads to it from its parent.</summary>
    protected bool Works(int node, Seat seat) => seat.HasParent
        ? topology.Links[seat.Link].Joins(seat.Parent, node)
            && view.Leads(topology.Links[seat.Link], seat.Parent, topology)
        : topology.Nodes[node].IsUp;

    /// <summary>A member waits, and any other node is let go.</summary>
    protected void Detach(int node) => Seats[node] = !IsMember(node)
        ? default
        : Seat.Waiting(topology.Nodes[node].IsUp ? UnattachedReason.NoPath : UnattachedReason.NodeDown);

    /// <summary>These nodes or the seated ones, whichever are fewer; null stands for all nodes.</summary>
    protected ReadOnlySpan<int> AllThatMayBeSeated(int[]? nodes) =>
        nodes is not null && nodes.Length <= Seats.Attached + Seats.Waiting ? nodes : SeatedNodes();

    protected int[] SeatedNodes() => [.. Seats.All().Select(held => held.Node)];

    // A link that came back under its old id may have been turned round, which is left to Works.
    private bool WeighsTheSame(in LinkRecord before, in LinkRecord now) =>
        before.Weight(view.Weight) == now.Weight(view.Weight);

    private MulticastWork NewWork() => new(topology, shared.Limits);

    private double NewCost(List<int>? repriced)
    {
        if (_cost is null)
        {
            _cost = new ExactSum();
            foreach (var (_, seat) in Seats.All())
            {
                Reprice(default, seat);
            }

            return _cost.Value;
        }

        foreach (var (node, before) in Seats.Changed)
        {
            Reprice(before, Seats[node]);
        }

        foreach (var node in repriced?.Where(node => !Seats.Changed.ContainsKey(node)) ?? [])
        {
            Reprice(Seats[node], Seats[node]);
        }

        return _cost.Value;
    }

    private void Reprice(Seat before, Seat now)
    {
        if (now.HasParent)
        {
            _cost!.Add(topology.Links[now.Link].Cost);
        }

        if (before.HasParent)
        {
            _cost!.Subtract(topology.Links.Changed.GetValueOrDefault(before.Link, topology.Links[before.Link]).Cost);
        }
    }
}
