using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.Multicast.FromSource;

/// <summary>Follows a tree's worst link. The whole tree is searched only when that link goes or changes.</summary>
internal sealed class WorstLink(Tree tree, Topology topology)
{
    private (int Node, double Penalty) _worst = (-1, 0);

    /// <summary>The penalty of the link that a node hangs by.</summary>
    public double At(int node, Penalties penalties) => tree.Placements[node] is { HasParent: true } placement
        ? penalties.Of(topology.Links[placement.Link])
        : penalties.OfLoneSource(tree.Definition.Source);

    /// <param name="changed">The nodes whose penalties may have changed since the last call; null for all.</param>
    public double Objective(Penalties penalties, IEnumerable<int>? changed)
    {
        if (changed is null || !tree.Placements[_worst.Node].IsAttached || At(_worst.Node, penalties) != _worst.Penalty)
        {
            _worst = (tree.Definition.Source, At(tree.Definition.Source, penalties));
            changed = tree.Placements.All().Select(held => held.Node);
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
