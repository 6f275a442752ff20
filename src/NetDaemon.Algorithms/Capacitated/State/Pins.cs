namespace NetDaemon.Algorithms.Capacitated.State;

/// <summary>The pairs of nodes between which a link is built already, whether or not it can be used now.</summary>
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

    public IReadOnlyList<int> PartnersOf(int node) => _partners.TryGetValue(node, out var partners) ? partners : [];

    public bool Joins(int a, int b) =>
        _partners.TryGetValue(a, out var ofA) && _partners.TryGetValue(b, out var ofB)
            && (ofA.Count <= ofB.Count ? ofA.Contains(b) : ofB.Contains(a));
}
