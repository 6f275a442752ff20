using Google.Protobuf.Collections;
using NetDaemon.Algorithms.Graphs;
using NetDaemon.Algorithms.Routing;
using NetDaemon.Engine.Model;
using NetDaemon.V1;

namespace NetDaemon.Engine.Routes;

/// <summary>
/// What routes may use under one filter, and the way between its ids and its numbers. For any thread.
/// </summary>
internal sealed class RouteGraph
{
    /// <summary>The number of a node that exists but is down.</summary>
    public const int Down = -1;

    private const int KeptWeights = 8;

    private readonly Topology _topology;
    private readonly DenseTopology _dense;
    private readonly Memo<string, double[]> _weights;

    public RouteGraph(Topology topology, LinkFilter filter)
    {
        _topology = topology;
        _dense = new DenseTopology(topology, withDirectedLinks: true, filter);
        _weights = new Memo<string, double[]>(KeptWeights, _dense.Weights);
    }

    public Graph Graph => _dense.Graph;

    /// <summary>By edge number. Shared, so not to be changed.</summary>
    public double[] Weights(string field, string name, string fallback) =>
        _weights.Get(Require.Weight(field, name, fallback, _topology));

    /// <summary>By edge number; null for none.</summary>
    public IEnumerable<string[]?> Tags() => _dense.LinkSlots.Select(slot => _topology.Links[slot].Tags);

    public int Node(string field, string id) => _dense.NumberOf(Require.Node(field, id, _topology));

    public int[] Nodes(string field, RepeatedField<string> ids) =>
        [.. ids.Select((id, index) => Node($"{field}[{index}]", id))];

    /// <summary>As <see cref="Nodes"/>, for a list that must not be empty.</summary>
    public int[] SomeNodes(string field, RepeatedField<string> ids) => ids.Count > 0
        ? Nodes(field, ids)
        : throw RejectedException.Invalid(field, null, "must name at least one node");

    /// <summary>
    /// Those of some nodes that are up, each once and oldest first, which is how ties between them go.
    /// </summary>
    public int[] Ends(string field, RepeatedField<string> ids) =>
        [.. SomeNodes(field, ids).Where(node => node != Down).Distinct().Order()];

    public ScoredPath ToMessage(Route route)
    {
        var node = route.Source;
        var walk = new Walk { Nodes = { IdOf(node) } };
        (walk.Nodes.Capacity, walk.Links.Capacity) = (route.Edges.Length + 1, route.Edges.Length);
        foreach (var edge in route.Edges)
        {
            var isWait = edge >= Graph.Edges.Length;
            node = isWait ? node : Graph.Edges[edge].Other(node);
            walk.Links.Add(isWait ? "" : _topology.Links[_dense.LinkSlots[edge]].Id);
            walk.Nodes.Add(IdOf(node));
        }

        return new ScoredPath { Path = walk, Values = { route.Values } };
    }

    private string IdOf(int node) => _topology.Nodes[_dense.NodeSlots[node]].Id;
}
