using NetDaemon.Algorithms.Numerics;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Queries;

/// <summary>Answers LinkUse from the placements, on a fork that has every tree with a bandwidth.</summary>
internal static class LinkUseQuery
{
    public static LinkUseResponse Answer(LinkUseRequest request, INetworkState state, CancellationToken cancellation)
    {
        var topology = state.Topology;
        var only = request.Link.Length > 0 ? Require.Link("link", request.Link, topology) : -1;
        var tree = request.Tree.Length > 0 ? state.Trees.Require("tree", request.Tree) : null;
        var directions = HoldersOf(state, only, cancellation)
            .Where(held => tree is null || held.Value.Contains(tree))
            .Select(held => new Direction(topology.Links[held.Key.Link], held.Key.To, held.Value))
            .OrderBy(one => (-one.Share, one.Link.Order, one.To == one.Link.A))
            .ToList();
        var response = new LinkUseResponse { Revision = state.Revision, Total = (uint)directions.Count };
        var size = new AnswerSize("limit", "ask for fewer directions");
        var most = request.Limit == 0 ? int.MaxValue : int.CreateSaturating(request.Limit);
        foreach (var direction in directions.Take(most))
        {
            cancellation.ThrowIfCancellationRequested();
            response.Directions.Add(direction.ToMessage(topology));
            size.Add(response.Directions[^1]);
        }

        return response;
    }

    /// <param name="only">A link whose directions are all that is wanted, held or not; or -1.</param>
    private static Dictionary<(int Link, int To), List<Tree>> HoldersOf(
        INetworkState state, int only, CancellationToken cancellation)
    {
        Dictionary<(int Link, int To), List<Tree>> holders = [];
        int[] ends = only < 0 ? []
            : state.Topology.Links[only] is var link && link.Directed ? [link.B]
            : [link.A, link.B];
        Array.ForEach(ends, end => holders[(only, end)] = []);
        foreach (var tree in state.Trees)
        {
            cancellation.ThrowIfCancellationRequested();
            var placements = tree.Definition.Bandwidth == 0 ? []
                : only < 0 ? tree.Placements.All()
                : ends.Select(end => (end, tree.Placements[end]));
            foreach (var (node, placement) in placements)
            {
                if (placement.HasParent && (only < 0 || placement.Link == only))
                {
                    holders.TryAdd((placement.Link, node), []);
                    holders[(placement.Link, node)].Add(tree);
                }
            }
        }

        return holders;
    }

    /// <param name="Holders">By name.</param>
    private sealed record Direction(LinkRecord Link, int To, List<Tree> Holders)
    {
        public double Share => Reserved == 0 ? 0 : Reserved / Link.Capacity;

        private double Reserved { get; } =
            Millionths.ToDouble(Holders.Aggregate(Int128.Zero, (sum, tree) => sum + tree.Definition.Bandwidth));

        public DirectionUse ToMessage(Topology topology) => new()
        {
            Link = Link.Id,
            From = topology.Nodes[Link.Other(To)].Id,
            To = topology.Nodes[To].Id,
            Capacity = Link.Capacity,
            Reserved = Reserved,
            Holders =
            {
                Holders.OrderByDescending(tree => tree.Definition.Priority).Select(tree => new Reservation
                {
                    Tree = tree.Name,
                    Bandwidth = Millionths.ToDouble(tree.Definition.Bandwidth),
                    Priority = tree.Definition.Priority,
                }),
            },
        };
    }
}
