using NetDaemon.Algorithms.Steiner;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.LeastCost.Mending;

/// <summary>The delays along a tree that has a max_delay, in the ticks of a <see cref="DelayLimit"/>.</summary>
internal sealed class Delays(TreePlacements placements, Topology topology, DelayLimit limit)
{
    private readonly Dictionary<int, double> _known = [];
    private readonly Stack<int> _path = [];

    public DelayLimit Limit => limit;

    /// <summary>Null for a tree without a limit.</summary>
    public static Delays? Of(Tree tree, Topology topology) =>
        tree.Definition.Spec.LeastCost is { HasMaxDelay: true, MaxDelay: var most } && double.IsFinite(most)
            ? new Delays(tree.Placements, topology, new DelayLimit(most))
            : null;

    public double OfLink(int link) => limit.TicksOf(topology.Links[link].Delay);

    /// <summary>From the source to a node that it reaches.</summary>
    public double To(int node)
    {
        double delay;
        for (; !_known.TryGetValue(node, out delay) && placements[node].HasParent; node = placements[node].Parent)
        {
            _path.Push(node);
        }

        while (_path.TryPop(out node))
        {
            _known[node] = delay += OfLink(placements[node].Link);
        }

        return delay;
    }

    public bool IsLate(int node) => To(node) > limit.Ticks;

    /// <summary>For when a node that was asked about has moved, or is gone.</summary>
    public void Forget() => _known.Clear();
}
