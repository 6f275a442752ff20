using NetDaemon.Engine.Kinds.Multicast.FromSource;
using NetDaemon.Engine.Model;
using static NetDaemon.Engine.Kinds.ShortestPath.ShortestStandard;

namespace NetDaemon.Engine.Kinds.ShortestPath;

/// <summary>
/// Moves served receivers onto ideal paths, one move at a time and from the source down. Each move brings a node
/// nearer, and with it all below, so no path ever gets longer and it may stop after any of them.
/// </summary>
/// <param name="ideal">A node's ideal distance, and the last link of that path.</param>
internal sealed class Shortening(
    Branches branches, TreeDistances distances, Topology topology, Func<int, (double Distance, int Link)> ideal)
{
    private readonly List<int> _stumps = [];

    /// <summary>Gives the moves that it made. The receivers with the most to gain come first.</summary>
    /// <param name="tolerance">The fraction by which a receiver's path may stay longer than the ideal.</param>
    public int Run(IEnumerable<int> receivers, double tolerance, int mostMoves, CancellationToken cancellation)
    {
        var tooFar = receivers.Where(node => branches.IsRooted(node) && !IsNear(node, tolerance))
            .OrderBy(node => (ideal(node).Distance - distances.Of(node), topology.Nodes[node].Order)).ToList();
        foreach (var receiver in tooFar)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (var node in IdealPathTo(receiver))
            {
                if (_stumps.Count < mostMoves && branches.IsRooted(node) && !IsNear(node, 0)
                    && !IsNear(receiver, tolerance))
                {
                    Move(node);
                }
            }
        }

        _stumps.ForEach(branches.Prune);
        return _stumps.Count;
    }

    private bool IsNear(int node, double tolerance) =>
        IsWithin(distances.Of(node), ideal(node).Distance * (1 + tolerance));

    private int IdealParentOf(int node) => topology.Links[ideal(node).Link].Other(node);

    /// <summary>From the top down, starting below the last node that has its ideal distance already.</summary>
    private Stack<int> IdealPathTo(int node)
    {
        var path = new Stack<int>();
        for (; !branches.IsRooted(node) || !IsNear(node, 0); node = IdealParentOf(node))
        {
            path.Push(node);
        }

        return path;
    }

    private void Move(int moved)
    {
        _stumps.Add(branches.Placements[moved].Parent);
        List<int> hung = [moved];
        while (IdealParentOf(hung[^1]) is var parent && !branches.IsRooted(parent))
        {
            hung.Add(parent);
        }

        hung.ForEach(node => branches.Hang(node, IdealParentOf(node), ideal(node).Link));
        distances.Forget(hung);
    }
}
