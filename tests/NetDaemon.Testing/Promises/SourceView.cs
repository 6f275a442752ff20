using NetDaemon.V1;

namespace NetDaemon.Testing.Promises;

/// <summary>One direction of a link.</summary>
internal readonly record struct Direction(string Link, string From, string To)
{
    public static Direction Of(Placement placement) => new(placement.Link, placement.Parent, placement.Node);
}

/// <summary>A network as a tree from one source may use it, with weights that add up, by brute force.</summary>
internal sealed class SourceView(NetworkModel model, TreeSpec spec)
{
    private readonly TreeTraits _traits = TreeTraits.Of(spec);

    public string Source => _traits.Source!(spec);

    public IList<string> Receivers => _traits.Receivers!(spec);

    private string WeightName => _traits.Weight?.Invoke(spec) is { Length: > 0 } name ? name : _traits.DefaultWeight;

    public IEnumerable<Direction> Usable
    {
        get
        {
            var hasTwin = model.Specs.Values.Any(other => other.Twin?.Of == spec.Name);
            return model.Links.Values
                .Where(link => model.Carries(link) && NetworkModel.Passes(link, spec.Filter))
                .SelectMany(IEnumerable<Direction> (link) =>
                    !link.Directed ? [new(link.Id, link.A, link.B), new(link.Id, link.B, link.A)]
                    : _traits.UsesDirectedLinks && !hasTwin ? [new(link.Id, link.A, link.B)]
                    : []);
        }
    }

    /// <summary>The directions that lead from a tree's root to a node.</summary>
    public static List<Direction> PathTo(string node, TreeMirror tree) =>
        [.. tree.WayUp(node).SkipLast(1).Reverse().Select(step => Direction.Of(tree.Placements[step]))];

    public double LengthOf(IEnumerable<Direction> path) => path.Aggregate(0.0, (sum, step) => sum + WeightOf(step));

    public double DelayOf(Direction step) => model.Links[step.Link].Delay;

    public bool IsInTime(double delay) =>
        spec.LeastCost is not { HasMaxDelay: true } || delay <= spec.LeastCost.MaxDelay * (1 + 1e-12);

    public Dictionary<string, double> Distances(IEnumerable<Direction> directions) => Least(directions, WeightOf);

    /// <summary>The nodes that can be reached within the tree's max_delay, if it has one.</summary>
    public HashSet<string> ReachedInTime(IEnumerable<Direction> directions) =>
        [.. Least(directions, DelayOf).Where(node => IsInTime(node.Value)).Select(node => node.Key)];

    /// <summary>Of the nodes that can be reached, by going over the directions until nothing changes.</summary>
    private Dictionary<string, double> Least(IEnumerable<Direction> directions, Func<Direction, double> lengthOf)
    {
        var all = directions.ToList();
        Dictionary<string, double> least = model.IsUp(Source) ? new() { [Source] = 0 } : [];
        for (var changed = true; changed;)
        {
            changed = false;
            foreach (var step in all.Where(step => least.ContainsKey(step.From)))
            {
                var through = least[step.From] + lengthOf(step);
                if (!(least.GetValueOrDefault(step.To, double.NaN) <= through))
                {
                    (least[step.To], changed) = (through, true);
                }
            }
        }

        return least;
    }

    private double WeightOf(Direction step) =>
        (model.Links[step.Link], WeightName) switch
        {
            (var link, "cost") => link.Cost,
            (var link, "delay") => link.Delay,
            (_, "hops") => 1,
            var (link, other) => link.Weights.GetValueOrDefault(other),
        };
}
