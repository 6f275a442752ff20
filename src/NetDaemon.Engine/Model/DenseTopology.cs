using NetDaemon.Algorithms;
using NetDaemon.Algorithms.Graphs;
using NetDaemon.V1;

namespace NetDaemon.Engine.Model;

/// <summary>
/// The nodes and declared links that are up, numbered by age for the algorithms: where those settle a tie by
/// the lower number, it goes to the node or link that came first.
/// </summary>
internal sealed class DenseTopology
{
    private readonly Topology _topology;
    private readonly int[] _numbers;
    private int[]? _edges;

    public DenseTopology(Topology topology, bool withDirectedLinks, LinkFilter? filter = null)
    {
        _topology = topology;
        NodeSlots = Array.FindAll(topology.Nodes.InOrder(), slot => topology.Nodes[slot].IsUp);
        _numbers = Inverse(NodeSlots, topology.Nodes.SlotCount);
        LinkSlots = Array.FindAll(topology.Links.InOrder(), slot =>
        {
            ref readonly var link = ref topology.Links[slot];
            return topology.Carries(link) && (withDirectedLinks || !link.Directed) && link.Passes(filter);
        });
        Graph = new Graph(NodeSlots.Length, Array.ConvertAll(LinkSlots, slot =>
        {
            ref readonly var link = ref topology.Links[slot];
            return new Edge(_numbers[link.A], _numbers[link.B], link.Directed);
        }));
    }

    public Graph Graph { get; }

    /// <summary>By node number.</summary>
    public int[] NodeSlots { get; }

    /// <summary>By edge number.</summary>
    public int[] LinkSlots { get; }

    /// <summary>A node's number, or -1 where it is down.</summary>
    public int NumberOf(int nodeSlot) => _numbers[nodeSlot];

    /// <summary>A link's edge number, or -1 where it has none.</summary>
    public int EdgeOf(int linkSlot) => (_edges ??= Inverse(LinkSlots, _topology.Links.SlotCount))[linkSlot];

    /// <summary>By edge number.</summary>
    public double[] Weights(string name) => Array.ConvertAll(LinkSlots, slot => _topology.Links[slot].Weight(name));

    private static int[] Inverse(int[] slots, int slotCount)
    {
        var numbers = Arrays.Filled(slotCount, -1);
        for (var number = 0; number < slots.Length; number++)
        {
            numbers[slots[number]] = number;
        }

        return numbers;
    }
}
