using NetDaemon.Algorithms.Redundant;
using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.Twin;

/// <summary>A pair whose source is up, as the algorithms see it. It holds until topology or room changes.</summary>
internal sealed class PairView
{
    private readonly Tree[] _trees;
    private readonly Topology _topology;
    private readonly DenseTopology _dense;

    // By arc: the price of room for one of the trees, and for both. Null without a bandwidth.
    private readonly (long One, long Both)[]? _prices;

    /// <param name="trees">The first and the second.</param>
    public PairView(Tree[] trees, MulticastWork work)
    {
        var (definition, links) = (trees[1].Definition, LinkView.Of(trees[1].Definition.Spec));
        (_trees, _topology, _dense) = (trees, work.Topology, work.Dense(links));
        var (weights, receivers) = (work.Weights(links), definition[Role.Receivers].InOrder);
        Unlimited = work.Derived(definition, bytesPerLink: 24, () => new PairProblem(
            _dense.Graph, weights, NumberOf(definition.Source), receivers.Select(NumberOf).Where(node => node >= 0)));
        _prices = trees is [{ Room: { } room }, { Room: { } other }] ? PricesOf(room, other) : null;
        Problem = _prices is null ? Unlimited : ProblemAt(Room.Free);
    }

    /// <summary>With the room that is free, or that the pair holds.</summary>
    public PairProblem Problem { get; }

    /// <summary>With room everywhere.</summary>
    public PairProblem Unlimited { get; }

    /// <summary>With more and more of the room that lower priorities hold.</summary>
    public IEnumerable<PairProblem> Preempting => (_prices ?? []).SelectMany(price => (long[])[price.One, price.Both])
        .Where(price => price is not (Room.Free or Room.Full)).Distinct().Order().Select(ProblemAt);

    /// <summary>Whatever the room.</summary>
    public bool HasPath(int node) => Unlimited.Dominators.Reaches(node);

    /// <summary>The paths that lead from the source to a receiver.</summary>
    public TreePair Present() => PairOf((side, node) => _trees[side].Placements[node]);

    /// <summary>The paths along some placements that lead from the source to a receiver, and have room.</summary>
    public TreePair PairOf(Func<int, int, SlotPlacement> placementOf)
    {
        var pair = new TreePair(Problem);
        Array.ForEach(TreePair.Sides, side => pair.Follow(side, EdgesOf(node => placementOf(side, node))));
        return pair;
    }

    /// <summary>Every link of the trees that still works, also below one that does not.</summary>
    public TreePair Remains()
    {
        var pair = new TreePair(Problem);
        foreach (var side in TreePair.Sides)
        {
            foreach (var (node, placement) in _trees[side].Placements.All().Where(held => NumberOf(held.Node) >= 0))
            {
                pair.Set(side, NumberOf(node), EdgeOf(NumberOf(node), placement));
            }
        }

        return pair;
    }

    /// <summary>Gives each node's edge by its placement, or -1 where that does not work.</summary>
    public Func<int, int> EdgesOf(Func<int, SlotPlacement> placementOf) =>
        node => EdgeOf(node, placementOf(_dense.NodeSlots[node]));

    /// <summary>The attached nodes of one tree, by slot, each after its parent.</summary>
    public OrderedDictionary<int, SlotPlacement> PlacementsOf(TreePair pair, int side) => new(pair.Nodes(side).Select(
        node => KeyValuePair.Create(_dense.NodeSlots[node], node == Problem.Source ? SlotPlacement.Root
            : SlotPlacement.Under(
                _dense.NodeSlots[pair.ParentOf(side, node)], _dense.LinkSlots[pair.EdgeTo(side, node)]))));

    /// <summary>Makes one tree as it is in a pair, and books its room.</summary>
    public void Place(TreePair pair, int side) =>
        PairPlacements.Replace(_trees[side], PlacementsOf(pair, side), _topology, receiver =>
            HasPath(NumberOf(receiver)) ? UnattachedReason.NoBandwidth : UnattachedReason.NoPath);

    private int NumberOf(int slot) => _dense.NumberOf(slot);

    private int EdgeOf(int node, SlotPlacement placement)
    {
        foreach (var (to, edge) in placement.HasParent ? _dense.Graph.ArcsFrom(node) : [])
        {
            if (_dense.LinkSlots[edge] == placement.Link && _dense.NodeSlots[to] == placement.Parent)
            {
                return edge;
            }
        }

        return -1;
    }

    private (long, long)[] PricesOf(Room room, Room other)
    {
        var prices = new (long, long)[2 * _dense.LinkSlots.Length];
        for (var arc = 0; arc < prices.Length; arc++)
        {
            var (edge, link) = (_dense.Graph.Edges[arc / 2], _dense.LinkSlots[arc / 2]);
            var to = arc % 2 == 0 ? edge.A : edge.B;
            var both = room.PriceForPair(link, _dense.NodeSlots[to], 2, other);
            prices[Unlimited.ArcOf(arc / 2, to)] =
                (both == Room.Free ? both : room.PriceForPair(link, _dense.NodeSlots[to], 1, other), both);
        }

        return prices;
    }

    private PairProblem ProblemAt(long most) =>
        new(Unlimited.Graph, Unlimited.Weights, Unlimited.Source, Unlimited.Receivers)
        {
            Room = Array.ConvertAll(_prices!, price => (byte)(price.Both <= most ? 2 : price.One <= most ? 1 : 0)),
            FreeRoom = most == Room.Free ? null : Problem.Room,
        };
}
