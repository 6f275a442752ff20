using NetDaemon.Algorithms.Steiner;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.LeastCost.Improving;

/// <summary>Merges a proposal into a tree as it is by now, in time that does not grow with the network.</summary>
internal static class Adoption
{
    public static bool TryAdopt(Proposal proposal, Tree tree, Topology topology)
    {
        var wanted = proposal.Placements
            .Select(placement => (
                Node: topology.Nodes.Find(placement.Node),
                Place: SlotPlacement.Under(topology.Nodes.Find(placement.Parent), topology.Links.Find(placement.Link))))
            .Where(step => step is { Node: >= 0, Place.Link: >= 0 })
            .ToList();
        var links = tree.Placements.All().Where(held => held.Placement.HasParent).Select(held => held.Placement.Link)
            .Union(wanted.Select(step => step.Place.Link))
            .OrderBy(link => topology.Links[link].Order);
        var dense = new DenseProblem(tree, topology, links, (link, to) => tree.Room?.IsFree(link, to) != false);
        var merged = new WorkingTree(dense.Problem, dense.Start);
        new TreeMerge(merged, proposal.MostMoves, proposal.MovePrice, MayRelyOn).Towards(
            from step in wanted
            let edge = dense.EdgeOf(step.Node, step.Place)
            where edge >= 0 && step.Node != tree.Definition.Source
            select (dense.NumberOf(step.Node), edge));

        var result = merged.ToTree();
        if (!SteinerTree.IsLess(result.Weight, dense.Start.Weight))
        {
            return false;
        }

        dense.Install(result, tree.Placements);
        return true;

        bool MayRelyOn(int node, int edge) =>
            proposal.MayRelyOn?.Invoke(dense.NodeOf(node), dense.PlacementOf(node, edge)) != false;
    }
}
