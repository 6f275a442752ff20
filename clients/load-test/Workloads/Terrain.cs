using NetDaemon.LoadTest.Checking;
using NetDaemon.V1;

namespace NetDaemon.LoadTest.Workloads;

/// <summary>A generated or loaded network without trees, for workloads to play on.</summary>
internal sealed class Terrain
{
    /// <summary>A cluster's capacity by default, in nodes of the mean demand.</summary>
    private const int NodesInCluster = 20;

    private readonly List<Event> _events;

    /// <param name="events">Valid ones that build the network. Those about trees are left out.</param>
    public Terrain(Network network, IEnumerable<Event> events)
    {
        // The workloads' own restores name no cause, so neither may what they start from.
        _events =
            [.. events.Where(change => change is { CreateTree: null, UpdateMembers: null }).Select(EventCauses.Hiding)];
        Topology = new Topology(network);
        _events.ForEach(change => Topology.Apply(change.Clone()));
        Nodes = [.. _events.Select(change => change.Join?.Node).OfType<Node>().Where(node => !node.Down)];
        if (Nodes.Length < 3)
        {
            throw new UnfitWorkloadException($"A workload needs 3 nodes that are up; the network has {Nodes.Length}.");
        }
    }

    /// <summary>As it is before the load.</summary>
    public Topology Topology { get; }

    /// <summary>Those that are up.</summary>
    public Node[] Nodes { get; }

    /// <summary>
    /// A square grid, a little shaken, with a diagonal in a quarter of its cells and capacities from 1 to 100.
    /// </summary>
    public static Terrain Grid(int nodes, int seed)
    {
        var (random, side) = (new Random(seed), (int)Math.Ceiling(Math.Sqrt(nodes)));
        List<Event> events = [];
        for (var node = 0; node < nodes; node++)
        {
            var (row, column) = Math.DivRem(node, side);
            var join = MeshChurn.Join(MeshChurn.Id(node), column + random.NextDouble(), row + random.NextDouble());
            int[] neighbours =
                [column > 0 ? node - 1 : -1, node - side, column > 0 && random.Next(4) == 0 ? node - side - 1 : -1];
            join.Join.Links.Add(neighbours.Where(other => other >= 0).Select(other =>
                new Link { A = MeshChurn.Id(other), B = MeshChurn.Id(node), Capacity = random.Next(1, 101) }));
            events.Add(join);
        }

        return new Terrain(new Network(), events);
    }

    /// <param name="settings">Without roots. A capacity of 0 stands for the default.</param>
    public static Event AccessTree(CapacitatedTree settings, double meanDemand, IEnumerable<string> roots)
    {
        var capacity = settings.Capacity > 0 ? settings.Capacity : NodesInCluster * (meanDemand > 0 ? meanDemand : 1);
        var tree = new CapacitatedTree(settings) { Capacity = capacity, Roots = { roots } };
        return new Event { CreateTree = new TreeSpec { Name = "access", Capacitated = tree } };
    }

    /// <summary>
    /// A capacitated tree over all nodes. On declared links a root has few gates, so there is one for every two
    /// clusters' worth of nodes.
    /// </summary>
    public Event AccessTree(CapacitatedTree settings, int seed)
    {
        var roots = Topology.Network.Mesh ? 1 : Math.Max(1, Nodes.Length / (2 * NodesInCluster));
        return AccessTree(settings, Nodes.Average(Site.DemandOf) / 1e6, Pick(roots, new Random(seed)));
    }

    /// <summary>So many different nodes, or all.</summary>
    public List<string> Pick(int count, Random random)
    {
        var (picked, seen) = (new List<string>(), new HashSet<int>());
        while (picked.Count < Math.Min(count, Nodes.Length))
        {
            if (random.Next(Nodes.Length) is var index && seen.Add(index))
            {
                picked.Add(Nodes[index].Id);
            }
        }

        return picked;
    }

    public Scenario With(IEnumerable<Event> trees, IEnumerable<Event> load) =>
        new(Topology.Network, _events.Concat(trees), load) { Lasting = Array.ConvertAll(Nodes, node => node.Id) };

    /// <summary>For the workloads that are nothing without declared links.</summary>
    public Link[] RequireLinks(string purpose) => Topology.Links.Values.Where(link => !link.Down).ToArray()
        is [_, ..] links
        ? links
        : throw new UnfitWorkloadException($"The network has no declared link that is up, so none can {purpose}.");
}
