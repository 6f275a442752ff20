using NetDaemon.V1;

namespace NetDaemon.Formats.Writers;

/// <summary>A network at one revision, as a snapshot gives it.</summary>
/// <param name="Events">The joins, failures and links that rebuild its topology.</param>
/// <param name="Trees">Each whole, with its spec, and parents before their children.</param>
internal sealed record NetworkView(Network Network, IReadOnlyList<Event> Events, IReadOnlyList<TreeDelta> Trees)
{
    /// <summary>The tree to write; null for the network.</summary>
    public TreeDelta? Tree { get; init; }

    public IEnumerable<Node> Nodes => Events.Select(change => change.Join?.Node).OfType<Node>();

    public IEnumerable<Link> Links => Events.Select(change => change.AddLink).OfType<Link>();

    public IEnumerable<NodePair> FailedPairs => Events.Select(change => change.FailLink?.Ends).OfType<NodePair>();

    public bool IsOnSphere => Network.Geometry == Geometry.Sphere;
}
