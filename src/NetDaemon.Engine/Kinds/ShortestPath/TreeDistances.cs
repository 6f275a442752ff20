using NetDaemon.Engine.Kinds.Multicast.FromSource;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.ShortestPath;

/// <summary>How far each attached node is from the source along the tree, and which receiver is farthest.</summary>
internal sealed class TreeDistances(Tree tree, Topology topology, string weight)
{
    private readonly Dictionary<int, double> _distances = [];
    private readonly Stack<int> _path = [];

    // The nodes that may have become the farthest receiver since that was last found.
    private readonly List<int> _rivals = [];
    private (int Node, double Distance) _farthest = (-1, 0);

    private TreePlacements Placements => tree.Placements;

    public double Of(int node)
    {
        var distance = 0.0;
        while (Placements[node].HasParent && !_distances.TryGetValue(node, out distance))
        {
            _path.Push(node);
            node = Placements[node].Parent;
        }

        while (_path.TryPop(out node))
        {
            _distances[node] = distance += topology.Links[Placements[node].Link].Weight(weight);
        }

        return distance;
    }

    /// <summary>For nodes with a new placement, weight or role. It takes those below them too.</summary>
    public void Forget(IEnumerable<int> nodes)
    {
        var below = new Branches(Placements, topology, _ => false);
        foreach (var top in nodes)
        {
            for (_path.Push(top); _path.TryPop(out var node);)
            {
                _rivals.Add(node);
                foreach (var child in _distances.Remove(node) ? below.ChildrenOf(node) : [])
                {
                    _path.Push(child);
                }
            }
        }
    }

    /// <summary>The whole tree is searched only when the farthest receiver has gone, or come nearer.</summary>
    public double Longest()
    {
        if (!IsServedReceiver(_farthest.Node) || Of(_farthest.Node) < _farthest.Distance)
        {
            _farthest = (-1, 0);
            _rivals.Clear();
            _rivals.AddRange(Placements.All().Select(held => held.Node));
        }

        foreach (var node in _rivals)
        {
            if (IsServedReceiver(node) && Of(node) is var distance && distance >= _farthest.Distance)
            {
                _farthest = (node, distance);
            }
        }

        _rivals.Clear();
        return _farthest.Distance;
    }

    private bool IsServedReceiver(int node) =>
        Placements[node].IsAttached && tree.Definition[Role.Receivers].Contains(node);
}
