using NetDaemon.V1;

namespace NetDaemon.LoadTest.Checking;

/// <summary>A multicast tree. Bottleneck and shortest-path trees are also checked for being optimal.</summary>
internal sealed class RebuiltMulticastTree(TreeSpec spec, Topology topology, Bookings bookings)
    : RebuiltTree(spec, topology)
{
    private string? Source => TreeTraits.Of(Spec).Source?.Invoke(Spec);

    private string Weight =>
        TreeTraits.Of(Spec) is var kind && kind.Weight!(Spec) is { Length: > 0 } named ? named : kind.DefaultWeight;

    public override void Audit()
    {
        base.Audit();
        var roots = Nodes.Values.Where(place => place is { IsAttached: true, Parent: null }).ToList();
        var hasSource = Source is null ? ListOf(Role.Sources).Any(Topology.IsUp) : Topology.IsUp(Source);
        if (roots.Count != (hasSource ? 1 : 0) || roots.Any(root => root.Node != (Source ?? root.Node)))
        {
            throw Promise.Broken(Promise.Valid, $"the roots are [{string.Join(", ", roots.Select(top => top.Node))}]");
        }

        if (roots is not [{ Node: var origin }])
        {
            return;
        }

        var served = Reach(origin, _ => true).Where(IsMember).ToList();
        if (Spec.LeastCost is not { HasMaxDelay: true } && served.Find(node => !Nodes[node].IsAttached) is { } waiting)
        {
            throw Promise.Broken(Promise.NobodyWaits, $"{waiting} waits, and can be reached");
        }

        if (Spec.Bottleneck is not null && served.Count > 1)
        {
            CheckBottleneck(origin, served);
        }

        if (Spec is { ShortestPath: not null, Bandwidth: 0 })
        {
            CheckDistances(origin, served);
        }
    }

    protected override void Check(string node, TreeNode? place)
    {
        if (IsMember(node) ? place is null : place is { IsAttached: false })
        {
            throw Promise.Broken(Promise.Complete, $"members, and only they, wait when not attached: not so {node}");
        }

        if (place is not null && !IsMember(node) && place.Children + (place.Parent is null ? 0 : 1) < 2)
        {
            throw Promise.Broken(Promise.Optimal, $"{node} is no member, and leads to none");
        }
    }

    private bool IsMember(string node) => node == Source || Spec.Bottleneck?.SpanAll == true
        || ListOf(Role.Receivers).Contains(node) || ListOf(Role.Sources).Contains(node);

    private void CheckBottleneck(string source, List<string> served)
    {
        var worst = Nodes.Values.Where(place => place.Parent is not null)
            .Max(place => Badness(Topology.Links[place.Link]));
        if (Math.Abs(worst) != Summary.Objective && Math.Abs((Math.Abs(worst) / Summary.Objective) - 1) > 1e-9)
        {
            throw Promise.Broken(Promise.Summary, $"the worst link has {Math.Abs(worst)}, not {Summary.Objective}");
        }

        // Rounding must not pass for a better link.
        var clearlyBetter = double.IsFinite(worst) ? worst - (1e-9 * Math.Abs(worst)) : worst;
        if (Spec.Tolerance == 0 && Reach(source, link => Badness(link) < clearlyBetter).IsSupersetOf(served))
        {
            throw Promise.Broken(Promise.Optimal, $"links better than {Math.Abs(worst)} reach every receiver");
        }
    }

    /// <summary>With a bandwidth, a path stays although a shorter one gains room.</summary>
    private void CheckDistances(string source, List<string> served)
    {
        var (shortest, next) = (new Dictionary<string, double>(), new PriorityQueue<string, double>([(source, 0)]));
        while (next.TryDequeue(out var node, out var distance))
        {
            var site = Topology.Sites[node];
            next.EnqueueRange(from link in shortest.TryAdd(node, distance) ? site.Links : []
                              where MayUse(link, node)
                              select (site.Across(link), distance + Badness(link)));
        }

        foreach (var member in served)
        {
            var length = 0.0;
            for (var place = Nodes[member]; place.Parent is not null; place = place.Parent)
            {
                length += Badness(Topology.Links[place.Link]);
            }

            if (length > shortest[member] * (1 + Spec.Tolerance) * (1 + 1e-9))
            {
                throw Promise.Broken(Promise.Optimal, $"the path to {member} has {length}, not {shortest[member]}");
            }
        }
    }

    private double Badness(Link link) => Weight switch
    {
        "capacity" => -link.Capacity,
        "cost" => link.Cost,
        "delay" => link.Delay,
        "hops" => 1,
        var name => link.Weights.GetValueOrDefault(name),
    };

    private HashSet<string> Reach(string origin, Func<Link, bool> allows)
    {
        var (reached, next) = (new HashSet<string> { origin }, new Queue<string>([origin]));
        while (next.TryDequeue(out var node))
        {
            var site = Topology.Sites[node];
            foreach (var link in site.Links)
            {
                if (MayUse(link, node) && allows(link) && bookings.HasRoom(Spec.Name, link, site.Across(link))
                    && reached.Add(site.Across(link)))
                {
                    next.Enqueue(site.Across(link));
                }
            }
        }

        return reached;
    }
}
