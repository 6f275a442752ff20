using NetDaemon.Algorithms.Numerics;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.LeastCost;

/// <summary>The sum of one weight over a tree's links, which follows the nodes that change.</summary>
internal sealed class TreeWeight(TreePlacements placements, Topology topology, string weight)
{
    private readonly Dictionary<int, double> _counted = [];
    private readonly ExactSum _sum = new();

    public double Value => _sum.Value;

    public void Recount(IEnumerable<int> nodes)
    {
        foreach (var node in nodes)
        {
            _counted.Remove(node, out var before);
            if (placements[node] is { HasParent: true, Link: var link })
            {
                _sum.Add(_counted[node] = topology.Links[link].Weight(weight));
            }

            _sum.Subtract(before);
        }
    }
}
