using NetDaemon.Engine.Topologies;

namespace NetDaemon.Engine.Trees.Multicast.FromSource;

/// <summary>Follows a tree's worst link. The whole tree is searched only when that link goes or changes.</summary>
internal sealed class WorstSeat(Tree tree, Topology topology)
{
    private (int Node, double Penalty) _worst = (-1, 0);

    /// <summary>The penalty of the link that a node hangs by.</summary>
    public double At(int node, Penalties penalties) => tree.Seats[node] is { HasParent: true } seat
        ? penalties.Of(topology.Links[seat.Link])
        : penalties.OfLoneSource(tree.Definition.Source);

    /// <param name="changed">The nodes whose penalties may have changed since the last call; null for all.</param>
    public double Objective(Penalties penalties, IEnumerable<int>? changed)
    {
        if (changed is null || !tree.Seats[_worst.Node].IsAttached || At(_worst.Node, penalties) != _worst.Penalty)
        {
            _worst = (tree.Definition.Source, At(tree.Definition.Source, penalties));
            changed = tree.Seats.All().Select(held => held.Node);
        }

        foreach (var node in changed)
        {
            if (At(node, penalties) is var penalty && penalty > _worst.Penalty)
            {
                _worst = (node, penalty);
            }
        }

        return Math.Abs(_worst.Penalty);
    }
}
