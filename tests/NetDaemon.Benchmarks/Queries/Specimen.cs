using NetDaemon.Algorithms.Connectivity;
using NetDaemon.Algorithms.Graphs;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Testing;
using NetDaemon.Testing.Queries;
using NetDaemon.V1;

namespace NetDaemon.Benchmarks.Queries;

/// <summary>A seeded network with capacities from 1 to 1,000, as flat edges and as events.</summary>
internal sealed class Specimen
{
    public Specimen(Shape shape, int nodes)
    {
        Nodes = nodes;
        Edges = shape.Links(nodes, Random)
            .Select((ends, id) => new RankedEdge(id, ends.A, ends.B, new(Random.Next(1, 1001), id + 1))).ToArray();
        Name = $"{shape.ToString().ToLowerInvariant()}, {nodes:N0} nodes, {Edges.Length:N0} links";
    }

    public string Name { get; }

    public string Network => $"n{Nodes}";

    public int Nodes { get; }

    public RankedEdge[] Edges { get; }

    public Random Random { get; } = new(1);

    public IEnumerable<Event> Events =>
    [
        .. Enumerable.Range(0, Nodes).Select(node => Make.Join($"n{node}")),
        .. Edges.Select(edge => new Event
        {
            AddLink = new() { Id = $"l{edge.Id}", A = $"n{edge.A}", B = $"n{edge.B}", Capacity = edge.Rank.Capacity },
        }),
    ];

    public Graph ToGraph() => new(Nodes, Array.ConvertAll(Edges, edge => new Edge(edge.A, edge.B)));

    public NetworkEngine ToEngine()
    {
        var engine = new NetworkEngine(new Network { Name = Network }, Limits.None);
        engine.Apply(Make.Request(Network, Events));
        return engine;
    }

    public async Task<Specimen> LoadAsync(DaemonClient client)
    {
        await client.CreateAsync(Network);
        await client.PipelineAsync(Events.Chunk(50_000).Select(some => Make.Request(Network, some)));
        return this;
    }

    public (int A, int B) AnyTwoNodes()
    {
        var a = Random.Next(Nodes);
        return (a, (a + Random.Next(1, Nodes)) % Nodes);
    }

    public LinkSelector AnyLink() => new() { Id = $"l{Random.Next(Edges.Length)}" };

    public CapacityRequest AnyQuery()
    {
        var (a, b) = AnyTwoNodes();
        return new CapacityRequest { Network = Network, Pairs = { new NodePair { A = $"n{a}", B = $"n{b}" } } };
    }
}
