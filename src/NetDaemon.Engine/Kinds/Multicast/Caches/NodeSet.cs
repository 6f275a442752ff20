namespace NetDaemon.Engine.Kinds.Multicast.Caches;

/// <summary>Node slots as a key: equal where they hold the same nodes.</summary>
internal sealed class NodeSet(params int[] distinctNodes) : IEquatable<NodeSet>
{
    private readonly int _hash = distinctNodes.Aggregate(0, (hash, node) => hash + HashCode.Combine(node));

    /// <summary>Sorted; not to be changed.</summary>
    public int[] Nodes { get; } = [.. distinctNodes.Order()];

    public bool Contains(int node) => Nodes.AsSpan().BinarySearch(node) >= 0;

    public bool Equals(NodeSet? other) => ReferenceEquals(this, other) || other?.Nodes.SequenceEqual(Nodes) == true;

    public override bool Equals(object? obj) => Equals(obj as NodeSet);

    public override int GetHashCode() => _hash;
}
