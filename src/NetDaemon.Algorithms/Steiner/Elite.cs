namespace NetDaemon.Algorithms.Steiner;

/// <summary>The few best trees that differ from each other. For any thread.</summary>
internal sealed class Elite(SteinerTree first)
{
    private const int Size = 12;

    private readonly Lock _lock = new();

    // Lightest first. It is replaced and never changed, so readers need no lock.
    private volatile SteinerTree[] _trees = [first];

    public SteinerTree Best => _trees[0];

    public SteinerTree Any(Random random) => random.GetItems(_trees, 1)[0];

    /// <summary>In a full set, a tree takes the place of the most similar one among those that are no better.</summary>
    public void Add(SteinerTree tree)
    {
        HashSet<int> edges = [.. tree.Edges];
        lock (_lock)
        {
            var rival = _trees.Where(held => held.Weight >= tree.Weight).MinBy(Difference);
            var isFull = _trees.Length == Size;
            if (!Array.Exists(_trees, held => Difference(held) == 0) && !(isFull && rival is null))
            {
                _trees = [.. _trees.Where(held => !isFull || held != rival).Prepend(tree).OrderBy(held => held.Weight)];
            }
        }

        int Difference(SteinerTree other) => edges.Count + other.Edges.Length - (2 * other.Edges.Count(edges.Contains));
    }
}
