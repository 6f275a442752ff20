using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Steiner;

/// <summary>
/// Takes a tree towards another, by those of their differences that pay, and first by those that save most for each
/// node that they move. The other tree may be out of date: it may have gaps, and serve other terminals.
/// </summary>
/// <param name="movePrice">What each move has to save.</param>
/// <param name="mayRelyOn">Is asked of each node and its uplink on a moved node's new way to the root.</param>
internal sealed class TreeMerge(
    WorkingTree tree, int mostMoves, double movePrice = 0, Func<int, int, bool>? mayRelyOn = null)
{
    private const int MostRounds = 4;

    private readonly Effort _effort = new(_ => 0);
    private readonly HashSet<int> _rooted = [];

    /// <param name="uplinks">The other tree's edge for each of its nodes.</param>
    public void Towards(IEnumerable<(int Node, int Edge)> uplinks)
    {
        // Each part that is taken may open the way for another, or remove relays that another needs.
        var wanted = uplinks.ToDictionary();
        for (var (round, taken) = (0, 1); round < MostRounds && taken > 0; round++)
        {
            taken = Parts(wanted).OrderByDescending(GainPerMove).ToList().Count(TryKeep);
        }

        TryKeep([.. Parts(wanted).SelectMany(part => part)]);
    }

    /// <summary>Nodes that differ go together where one is the other's parent in either tree.</summary>
    private List<(int Node, int Edge)[]> Parts(Dictionary<int, int> uplinks)
    {
        var groups = new UnionFind(tree.Problem.Graph.NodeCount);
        var moved = uplinks.Keys.Where(Differs).ToList();
        foreach (var node in tree.Nodes.Where(Differs))
        {
            Join(node, tree.ParentOf(node));
        }

        moved.ForEach(node => Join(node, tree.Problem.Graph.Edges[uplinks[node]].Other(node)));
        return [.. moved.GroupBy(groups.Find, node => (node, uplinks[node])).Select(Enumerable.ToArray)];

        bool Differs(int node) => uplinks.GetValueOrDefault(node, WorkingTree.Top) != tree.UplinkOf(node);

        void Join(int node, int parent) => groups.Union(node, Differs(parent) ? parent : node);
    }

    private double GainPerMove((int Node, int Edge)[] part)
    {
        var (before, moves) = (tree.Now, tree.Moves);
        var gain = TryApply(part) ? (before.Weight - tree.Weight) / Math.Max(tree.Moves - moves, 1) : 0;
        tree.Undo(before);
        return gain;
    }

    private bool TryKeep((int Node, int Edge)[] part)
    {
        var (before, moves) = (tree.Now, tree.Moves);
        if (TryApply(part) && tree.Moves <= mostMoves
            && SteinerTree.IsLess(tree.Weight + (movePrice * (tree.Moves - moves)), before.Weight)
            && tree.IsInTime(tree.Problem.Root, _effort) && MayRelyOnNewWays())
        {
            tree.Keep();
            return true;
        }

        tree.Undo(before);
        return false;
    }

    private bool TryApply((int Node, int Edge)[] part)
    {
        var formerParents = part.Select(step => tree.ParentOf(step.Node)).Where(parent => parent >= 0).ToList();
        Array.ForEach(part, step => tree.Place(step.Node, step.Edge));
        _rooted.Clear();
        if (!Array.TrueForAll(part, step => LeadsToRoot(step.Node)))
        {
            return false;
        }

        formerParents.ForEach(parent => tree.Prune(parent));
        Array.ForEach(part, step => tree.Prune(step.Node));
        return true;
    }

    private bool LeadsToRoot(int node)
    {
        HashSet<int> way = [];
        for (; node != tree.Problem.Root && !_rooted.Contains(node); node = tree.ParentOf(node))
        {
            if (!tree.Holds(node) || !way.Add(node))
            {
                return false;
            }
        }

        _rooted.UnionWith(way);
        return true;
    }

    private bool MayRelyOnNewWays() =>
        mayRelyOn is null || _rooted.Where(tree.Holds).All(node => mayRelyOn(node, tree.UplinkOf(node)));
}
