using NetDaemon.Algorithms.Graphs;
using NetDaemon.Algorithms.Steiner;
using NetDaemon.Engine.Kinds.LeastCost.Mending;
using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.LeastCost.Improving;

/// <summary>
/// A tree and some links of its network as a <see cref="SteinerProblem"/>, whose terminals are the receivers that the
/// tree serves. Its numbers follow the links' order, and never their slots.
/// </summary>
internal sealed class DenseProblem
{
    // No sum of such weights overflows.
    private const double Heaviest = 1e290;

    private readonly Topology _topology;
    private readonly Dictionary<int, int> _numbers = [];
    private readonly List<int> _nodes = [];
    private readonly List<int> _links = [];

    /// <param name="links">Oldest first, with all of the tree's own. Those that it cannot use are left out.</param>
    /// <param name="hasRoom">Whether the tree could enter a node by a link.</param>
    public DenseProblem(Tree tree, Topology topology, IEnumerable<int> links, Func<int, int, bool> hasRoom)
    {
        _topology = topology;
        var (view, root, edges) = (LinkView.Of(tree.Definition.Spec), Number(tree.Definition.Source), new List<Edge>());
        var uplinks = new List<(int Node, int Edge)>();
        foreach (var slot in links)
        {
            var link = topology.Links[slot];
            var (holdsForth, holdsBack) = (IsUplink(slot, link.B), IsUplink(slot, link.A));
            var forth = holdsForth || (view.Leads(link, link.A, topology) && hasRoom(slot, link.B));
            var back = holdsBack || (view.Leads(link, link.B, topology) && hasRoom(slot, link.A));
            if (forth || back)
            {
                var (a, b) = (Number(link.A), Number(link.B));
                uplinks.AddRange(holdsForth || holdsBack ? [(holdsForth ? b : a, edges.Count)] : []);
                edges.Add(forth ? new Edge(a, b, Directed: !back) : new Edge(b, a, Directed: true));
                _links.Add(slot);
            }
        }

        var delays = Delays.Of(tree, topology);
        Problem = new SteinerProblem(
            new Graph(_nodes.Count, [.. edges]),
            [.. _links.Select(link => Math.Min(topology.Links[link].Weight(view.Weight), Heaviest))],
            root,
            tree.Definition[Role.Receivers].InOrder.Where(node => tree.Placements[node].IsAttached).Select(NumberOf),
            delays is null ? null : [.. _links.Select(delays.OfLink)],
            delays?.Limit.Ticks ?? 0);
        Start = Problem.TreeOf(uplinks);

        bool IsUplink(int link, int node) => tree.Placements[node] is { HasParent: true } held && held.Link == link;
    }

    public SteinerProblem Problem { get; }

    /// <summary>The tree as it is.</summary>
    public SteinerTree Start { get; }

    /// <summary>On every link that has free room for the tree.</summary>
    public static DenseProblem Whole(Tree tree, Topology topology) =>
        new(tree, topology, topology.Links.InOrder(), (link, to) => tree.Room?.IsFree(link, to) != false);

    public int NumberOf(int node) => _numbers[node];

    public int NodeOf(int number) => _nodes[number];

    public SlotPlacement PlacementOf(int number, int edge) =>
        SlotPlacement.Under(_nodes[Problem.Graph.Edges[edge].Other(number)], _links[edge]);

    /// <summary>The edge by which a node would have a placement; -1 where the problem has none.</summary>
    public int EdgeOf(int node, SlotPlacement placement)
    {
        var waysIn = _numbers.TryGetValue(node, out var number) ? Problem.Reversed.ArcsFrom(number) : [];
        foreach (var (from, edge) in waysIn)
        {
            if (_links[edge] == placement.Link && _nodes[from] == placement.Parent)
            {
                return edge;
            }
        }

        return -1;
    }

    /// <summary>A solution by ids, as a <see cref="Proposal"/> holds it.</summary>
    public List<Placement> ToPlacements(SteinerTree solution) =>
    [
        .. Problem.UplinksOf(solution).Select(step =>
            PlacementOf(step.Node, step.Edge).ToPlacement(_nodes[step.Node], default, _topology)),
    ];

    /// <summary>Puts a solution in the place of <see cref="Start"/>.</summary>
    public void Install(SteinerTree solution, TreePlacements placements)
    {
        var uplinks = Problem.UplinksOf(solution).ToDictionary();
        foreach (var node in uplinks.Keys.Union(Problem.UplinksOf(Start).Select(step => step.Node)))
        {
            placements[_nodes[node]] = uplinks.TryGetValue(node, out var edge) ? PlacementOf(node, edge) : default;
        }
    }

    private int Number(int node)
    {
        if (_numbers.TryAdd(node, _nodes.Count))
        {
            _nodes.Add(node);
        }

        return _numbers[node];
    }
}
