using System.Runtime.InteropServices;
using NetDaemon.Algorithms.Connectivity;
using NetDaemon.Algorithms.Graphs;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Queries;

/// <summary>
/// Answers WeakPoints, on a fork. The tree's roots all hang from one origin, by edges that cannot fail.
/// </summary>
internal sealed class WeakPointsQuery
{
    private const uint DefaultLimit = 100;

    private readonly Topology _topology;
    private readonly Scope _scope;
    private readonly Edge[] _edges;
    private readonly NodeTotals[] _totals;

    // Each is described only if it makes the limit.
    private readonly List<(NodeTotals Lost, long Order, Func<int, WeakPoint> Describe, int Which)> _found = [];

    private WeakPointsQuery(TreeDefinition tree, Scope scope, Topology topology)
    {
        (_topology, _scope) = (topology, scope);
        _totals = new NodeTotals[Origin + 1];
        foreach (var node in tree.SpansAll ? Enumerable.Range(0, Origin) : tree[Role.Receivers].InOrder)
        {
            _totals[node] = new NodeTotals(topology.Nodes[node].Demand, 1);
        }

        int[] roots = [tree.Source, .. tree[Role.Roots].InOrder, .. tree[Role.Sources].InOrder];
        roots = Array.FindAll(roots, root => root >= 0 && scope.HasNode[root]);
        Array.ForEach(roots, root => _totals[root] = default);
        _edges = [.. scope.Edges, .. roots.Select(root => new Edge(Origin, root))];
    }

    private int Origin => _scope.HasNode.Length;

    public static WeakPointsResponse Answer(
        WeakPointsRequest request, INetworkState state, CancellationToken cancellation)
    {
        var (tree, topology) = (state.Trees.Require("tree", request.Tree), state.Topology);
        var scope = request.OwnLinks || topology.Network.Mesh
            ? Scope.OfTree(tree, topology)
            : Scope.OfNetwork(topology, tree.Definition.Spec.Filter, cancellation);
        var query = new WeakPointsQuery(tree.Definition, scope, topology);
        var connected = query.FindLinksAndNodes(cancellation);
        query.FindTags(connected, cancellation);
        return new WeakPointsResponse
        {
            Revision = state.Revision,
            Points = { query.Worst(request.Limit == 0 ? DefaultLimit : request.Limit, cancellation) },
            Total = (uint)query._found.Count,
            ConnectedDemand = new ExactWeight(connected.Demand).Value,
        };
    }

    private NodeTotals FindLinksAndNodes(CancellationToken cancellation)
    {
        var cuts = CutPoints.Find(new Graph(Origin + 1, _edges), Origin, _totals, cancellation);
        Func<int, WeakPoint> describeEdge = DescribeEdge, describeNode = DescribeNode;
        foreach (var (edge, behind) in cuts.Bridges.Where(bridge => bridge.Edge < _scope.Edges.Count))
        {
            // An implicit link is as old as the younger of its ends.
            var order = _scope.Links[edge] is >= 0 and var link
                ? _topology.Links[link].Order
                : Math.Max(_topology.Nodes[_edges[edge].A].Order, _topology.Nodes[_edges[edge].B].Order);
            Note(behind, order, describeEdge, edge);
        }

        for (var node = 0; node < Origin; node++)
        {
            Note(cuts.BehindNode[node], _topology.Nodes[node].Order, describeNode, node);
        }

        return cuts.Reached;
    }

    /// <summary>Each tag gets one moment, at which just its links are absent.</summary>
    private void FindTags(NodeTotals connected, CancellationToken cancellation)
    {
        string[] tags =
        [
            .. Enumerable.Range(0, _edges.Length).SelectMany(TagsOf).Distinct().Order(StringComparer.Ordinal),
        ];
        var moments = tags.Index().ToDictionary(tag => tag.Item, tag => tag.Index);
        var lifetimes = new List<EdgeLifetime>();
        for (var edge = 0; edge < _edges.Length && tags.Length > 0; edge++)
        {
            cancellation.ThrowIfCancellationRequested();
            var from = 0;
            int[] absences = [.. TagsOf(edge).Select(tag => moments[tag]), tags.Length];
            Array.Sort(absences);
            foreach (var absence in absences)
            {
                if (from < absence)
                {
                    lifetimes.Add(new EdgeLifetime(_edges[edge].A, _edges[edge].B, from, absence));
                }

                from = absence + 1;
            }
        }

        var connectivity = new OfflineConnectivity(Origin + 1, _totals);
        var describe = (int tag) => new WeakPoint { Link = new LinkSelector { Tag = tags[tag] } };
        connectivity.Visit(
            CollectionsMarshal.AsSpan(lifetimes),
            tags.Length,
            tag => Note(connected - connectivity.TotalsWith(Origin), _topology.LastOrder + 1 + tag, describe, tag),
            cancellation);
    }

    private IEnumerable<WeakPoint> Worst(uint limit, CancellationToken cancellation)
    {
        var size = new AnswerSize("limit", "ask for fewer points");
        var worstFirst = _found.OrderBy(point => (-point.Lost.Demand, -point.Lost.Nodes, point.Order));
        foreach (var (lost, _, describe, which) in worstFirst.Take(int.CreateSaturating(limit)))
        {
            cancellation.ThrowIfCancellationRequested();
            var point = describe(which);
            (point.Demand, point.Nodes) = (new ExactWeight(lost.Demand).Value, (uint)lost.Nodes);
            size.Add(point);
            yield return point;
        }
    }

    private void Note(NodeTotals lost, long order, Func<int, WeakPoint> describe, int which)
    {
        if (lost.Nodes > 0)
        {
            _found.Add((lost, order, describe, which));
        }
    }

    private string[] TagsOf(int edge) =>
        edge < _scope.Links.Count && _scope.Links[edge] is >= 0 and var link ? _topology.Links[link].Tags ?? [] : [];

    private WeakPoint DescribeEdge(int edge) => new()
    {
        Link = _scope.Links[edge] is >= 0 and var link
            ? new LinkSelector { Id = _topology.Links[link].Id }
            : new LinkSelector { Ends = new NodePair { A = IdOf(_edges[edge].B), B = IdOf(_edges[edge].A) } },
    };

    private WeakPoint DescribeNode(int node) => new() { Node = new NodeSelector { Id = IdOf(node) } };

    private string IdOf(int node) => _topology.Nodes[node].Id;
}
