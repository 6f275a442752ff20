using NetDaemon.V1;

namespace NetDaemon.Testing.Queries;

/// <summary>Some nodes and the links between them, with every question answered by brute force.</summary>
internal sealed record PlainGraph(Node[] Nodes, Link[] Links)
{
    /// <summary>The part of a network that capacity, clearance and connectivity answers are about.</summary>
    public static PlainGraph Of(NetworkModel model, LinkFilter? filter = null) => new(
        [.. model.Nodes.Values.Where(node => !node.Down)],
        [
            .. model.Links.Values.Where(link =>
                model.Carries(link) && !link.Directed && NetworkModel.Passes(link, filter)),
        ]);

    public static bool Joins(Link link, string a, string b) =>
        NetworkModel.Pair(link.A, link.B) == NetworkModel.Pair(a, b);

    /// <summary>What is left after a failure. A link goes with either end.</summary>
    public PlainGraph Without(LinkSelector? links, NodeSelector? node)
    {
        var nodes = Array.FindAll(Nodes, one => one.Id != node?.Id);
        var ids = nodes.Select(one => one.Id).ToHashSet();
        return new PlainGraph(nodes, Array.FindAll(Links, link =>
            ids.Contains(link.A) && ids.Contains(link.B) && !Matches(links, link)));
    }

    /// <summary>
    /// The largest value with which each node can be reached, by relaxing links until nothing changes.
    /// </summary>
    public Dictionary<string, double> Spread(
        IEnumerable<string> from, Func<string, double> start, Func<double, Link, double> along)
    {
        var best = Nodes.Select(node => node.Id).Intersect(from).ToDictionary(id => id, start);
        for (var changed = true; changed;)
        {
            changed = false;
            foreach (var link in Links)
            {
                changed |= Relax(link.A, link.B, link) | Relax(link.B, link.A, link);
            }
        }

        return best;

        bool Relax(string near, string far, Link link)
        {
            if (!best.TryGetValue(near, out var value)
                || (best.TryGetValue(far, out var old) && old >= along(value, link)))
            {
                return false;
            }

            best[far] = along(value, link);
            return true;
        }
    }

    public Node[] ReachedFrom(params IEnumerable<string> ids)
    {
        var reached = Spread(ids, _ => 0, (_, _) => 0);
        return Array.FindAll(Nodes, node => reached.ContainsKey(node.Id));
    }

    public List<Node[]> Components()
    {
        List<Node[]> parts = [];
        for (var left = Nodes; left.Length > 0; left = Array.FindAll(left, node => !parts[^1].Contains(node)))
        {
            parts.Add(ReachedFrom(left[0].Id));
        }

        return parts;
    }

    /// <summary>For whole demands.</summary>
    public IEnumerable<ReplayAnswer> Replay(ReplayRequest request)
    {
        var left = this;
        foreach (var step in request.Steps)
        {
            left = left.Without(step.FailLink, step.FailNode);
            var (parts, asked) = (left.Components(), left.ReachedFrom(step.Ask));
            yield return new ReplayAnswer
            {
                Components = (uint)parts.Count,
                NetworkWeight = Fold(request.NetworkAggregate, parts.Select(WeightOf)),
                ComponentSize = (uint)asked.Length,
                ComponentWeight = WeightOf(asked),
            };
        }

        double WeightOf(Node[] part) => Fold(request.ComponentAggregate, part.Select(node => node.Demand));
    }

    /// <summary>Tries each failure in turn. A link without an id is implicit, from parent to child.</summary>
    public IEnumerable<WeakPoint> WeakPoints(string[] roots, Func<Node, bool> isServed)
    {
        WeakPoint[] failures =
        [
            .. Links.Select(link =>
                new WeakPoint { Link = link.Id.Length > 0 ? new() { Id = link.Id } : Make.Ends(link.A, link.B) }),
            .. Links.SelectMany(link => link.Tags).Distinct().Select(tag =>
                new WeakPoint { Link = new() { Tag = tag } }),
            .. Nodes.Select(node => new WeakPoint { Node = new() { Id = node.Id } }),
        ];
        var served = ReachedFrom(roots).Where(node => isServed(node) && !roots.Contains(node.Id)).ToArray();
        foreach (var failure in failures)
        {
            var kept = Without(failure.Link, failure.Node).ReachedFrom(roots);
            var lost = served.Where(node => node.Id != failure.Node?.Id && !kept.Contains(node)).ToArray();
            (failure.Demand, failure.Nodes) = (lost.Sum(node => node.Demand), (uint)lost.Length);
        }

        return failures.Where(failure => failure.Nodes > 0);
    }

    private static bool Matches(LinkSelector? selector, Link link) => selector switch
    {
        { HasId: true } => link.Id == selector.Id,
        { HasTag: true } => link.Tags.Contains(selector.Tag),
        _ => selector?.Ends is { } ends && Joins(link, ends.A, ends.B),
    };

    private static double Fold(Aggregate aggregate, IEnumerable<double> numbers) =>
        numbers.DefaultIfEmpty().Aggregate((a, b) => aggregate switch
        {
            Aggregate.Min => Math.Min(a, b),
            Aggregate.Max => Math.Max(a, b),
            Aggregate.Product => a * b,
            Aggregate.Xor => (long)a ^ (long)b,
            _ => a + b,
        });
}
