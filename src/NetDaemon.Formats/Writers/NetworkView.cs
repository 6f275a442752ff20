using NetDaemon.V1;

namespace NetDaemon.Formats.Writers;

/// <summary>A network at one revision, as a snapshot gives it.</summary>
/// <param name="Events">The joins, failures and links that rebuild its topology.</param>
/// <param name="Trees">Each whole, with its spec, and parents before their children.</param>
internal sealed record NetworkView(Network Network, IReadOnlyList<Event> Events, IReadOnlyList<TreeDelta> Trees)
{
    /// <summary>The tree to write; null for the network.</summary>
    public TreeDelta? Tree { get; init; }

    /// <summary>The types of cable that the tree's links are to be made of, if any.</summary>
    public IReadOnlyList<CableType> Cables { get; init; } = [];

    public IEnumerable<Node> Nodes => Events.Select(change => change.Join?.Node).OfType<Node>();

    public IEnumerable<Link> Links => Events.Select(change => change.AddLink).OfType<Link>();

    /// <summary>The implicit links that are down. Each has only its ends, and causes as a declared link has.</summary>
    public IEnumerable<Link> FailedPairs => Events.Where(change => change.FailLink is not null)
        .GroupBy(change => change.FailLink.Ends, change => change.Cause)
        .Select(causes => new Link
        {
            A = causes.Key.A,
            B = causes.Key.B,
            Causes = { causes.SequenceEqual([""]) ? [] : causes.AsEnumerable() },
        });

    public bool IsOnSphere => Network.Geometry == Geometry.Sphere;
}
