using NetDaemon.V1;

namespace NetDaemon.LoadTest.Checking;

/// <summary>What the trees reserve in each direction of each link, added up from their deltas, in millionths.</summary>
internal sealed class Bookings(Topology topology)
{
    private readonly Dictionary<string, Claim> _claims = [];

    // By a link, and the node that the direction enters.
    private readonly Dictionary<(string Link, string To), List<Claim>> _holders = [];

    /// <summary>Follows a revision whose events the topology has taken, and checks the links that it touched.</summary>
    public void Step(IEnumerable<TreeDelta> deltas)
    {
        List<string> entered = [];
        foreach (var delta in deltas)
        {
            Follow(delta, entered);
        }

        foreach (var node in _holders.Count == 0 ? [] : entered.Union(topology.Touched))
        {
            foreach (var link in topology.Sites.GetValueOrDefault(node)?.Links ?? [])
            {
                if (ReservedOn(link, node, _ => true) is var reserved && !Fits(reserved, link))
                {
                    throw Promise.Broken(Promise.WithinCapacity,
                        $"{reserved / 1e6m} is reserved towards {node} on {link.Id}, which carries {link.Capacity}");
                }
            }
        }
    }

    /// <summary>Whether a tree holds a direction of a link, or would fit there if lower priorities gave way.</summary>
    public bool HasRoom(string tree, Link link, string to) =>
        _claims.GetValueOrDefault(tree) is not { } own
        || Fits(own.Bandwidth + ReservedOn(link, to, other => other != own && other.Priority >= own.Priority), link);

    private static bool Fits(decimal reserved, Link link) =>
        link.Capacity > 1e20 || reserved <= Millionths(link.Capacity);

    private static decimal Millionths(double amount) =>
        (decimal)Math.Round(amount * 1e6, MidpointRounding.AwayFromZero);

    private decimal ReservedOn(Link link, string to, Func<Claim, bool> counts) =>
        _holders.GetValueOrDefault((link.Id, to))?.Where(counts).Sum(claim => claim.Bandwidth) ?? 0;

    private void Follow(TreeDelta delta, List<string> entered)
    {
        if ((delta.Deleted || delta.Spec is not null) && _claims.Remove(delta.Tree, out var old))
        {
            old.Links.Keys.ToList().ForEach(node => Release(old, node));
        }

        if (delta.Spec is { } created && TreeTraits.Of(created).Reserves)
        {
            _claims[delta.Tree] = new Claim();
        }

        if (!_claims.TryGetValue(delta.Tree, out var claim))
        {
            return;
        }

        if ((delta.Spec ?? delta.UpdatedSpec) is { } spec)
        {
            (claim.Bandwidth, claim.Priority) = (Millionths(spec.Bandwidth), spec.Priority);
            entered.AddRange(claim.Links.Keys);
        }

        foreach (var change in delta.Changes)
        {
            Release(claim, change.Node);
            if (change.Link.Length > 0)
            {
                claim.Links[change.Node] = change.Link;
                _holders.TryAdd((change.Link, change.Node), []);
                _holders[(change.Link, change.Node)].Add(claim);
                entered.Add(change.Node);
            }
        }
    }

    private void Release(Claim claim, string node)
    {
        if (claim.Links.Remove(node, out var link) && _holders[(link, node)] is var holders && holders.Remove(claim)
            && holders.Count == 0)
        {
            _holders.Remove((link, node));
        }
    }

    private sealed class Claim
    {
        public decimal Bandwidth { get; set; }

        public uint Priority { get; set; }

        /// <summary>By the node that each enters.</summary>
        public Dictionary<string, string> Links { get; } = [];
    }
}
