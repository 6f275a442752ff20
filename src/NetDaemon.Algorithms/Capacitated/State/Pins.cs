namespace NetDaemon.Algorithms.Capacitated.State;

/// <summary>Pairs of nodes between which a link is built already. They make no loop, and join no two roots.</summary>
internal sealed class Pins
{
    private readonly Dictionary<int, List<int>> _partners = [];

    public Pins(IReadOnlyList<(int A, int B)> pairs)
    {
        All = pairs;
        foreach (var (node, partner) in pairs.Concat(pairs.Select(pair => (pair.B, pair.A))))
        {
            _partners.TryAdd(node, []);
            _partners[node].Add(partner);
        }
    }

    public static Pins None { get; } = new([]);

    public IReadOnlyList<(int A, int B)> All { get; }

    public IEnumerable<int> Nodes => _partners.Keys;

    public bool Holds(int node) => _partners.ContainsKey(node);

    public IReadOnlyList<int> PartnersOf(int node) => _partners.TryGetValue(node, out var partners) ? partners : [];

    /// <summary>A node and all that pins join to it, the nearest first, each with the node before it or -1.</summary>
    public List<(int Node, int Parent)> Outwards(int start)
    {
        List<(int Node, int Parent)> steps = [(start, -1)];
        for (var index = 0; index < steps.Count; index++)
        {
            var (node, parent) = steps[index];
            steps.AddRange(PartnersOf(node).Where(partner => partner != parent).Select(partner => (partner, node)));
        }

        return steps;
    }

    public bool Joins(int a, int b) =>
        _partners.TryGetValue(a, out var ofA) && _partners.TryGetValue(b, out var ofB)
            && (ofA.Count <= ofB.Count ? ofA.Contains(b) : ofB.Contains(a));
}
