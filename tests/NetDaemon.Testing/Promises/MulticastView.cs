using NetDaemon.V1;

namespace NetDaemon.Testing.Promises;

/// <summary>A network as one multicast tree may use it, by brute force.</summary>
internal sealed class MulticastView
{
    private readonly NetworkModel _model;
    private readonly TreeSpec _spec;
    private readonly Link[] _usable;
    private readonly Dictionary<string, double> _clearance;

    public MulticastView(NetworkModel model, TreeSpec spec)
    {
        (_model, _spec) = (model, spec);
        var links = model.Links.Values
            .Where(link => model.Carries(link) && (spec.Bottleneck is not null || !link.Directed));
        _usable = [.. links.Where(link => NetworkModel.Passes(link, spec.Filter))];
        _clearance = Spread(spec.Farthest?.Avoid ?? [], 0, links, (distance, link) => distance + WeightOf(link));
        Sources =
            spec.Eccentricity is { } shared ? [.. shared.Sources] : [spec.Bottleneck?.Source ?? spec.Farthest!.Source];
        Receivers = spec.Bottleneck?.SpanAll == true ? [.. model.Nodes.Keys] : [.. Role.Receivers.ListIn(spec)!];
        Members = [.. Sources, .. Receivers];
        var parts = Sources.Where(model.IsUp).Select(source => DistancesFrom(source).Keys);
        Served =
        [
            .. Members.Intersect(parts.MaxBy(part => Receivers.Count(part.Contains)) ?? Enumerable.Empty<string>()),
        ];
    }

    public string[] Sources { get; }

    public string[] Receivers { get; }

    public HashSet<string> Members { get; }

    /// <summary>The members that the tree must hold.</summary>
    public HashSet<string> Served { get; }

    /// <summary>
    /// Whether the objective is maximised. Penalties are then negative, so that lower is always better.
    /// </summary>
    public bool IsMaximised => _spec.Farthest is not null || (_spec.Bottleneck is not null && WeightName == "capacity");

    /// <summary>The penalty of a tree from one source that has no link.</summary>
    public double LonePenalty =>
        _spec.Farthest is not null ? -ClearanceOf(Sources[0]) : IsMaximised ? double.NegativeInfinity : 0;

    private string WeightName =>
        (_spec.Bottleneck?.Weight ?? _spec.Eccentricity?.Weight ?? _spec.Farthest.Weight) is { Length: > 0 } name
            ? name
            : _spec.Bottleneck is null ? "delay" : "capacity";

    public double PenaltyOf(Link link) => _spec.Farthest is not null
        ? -Math.Min(ClearanceOf(link.A), ClearanceOf(link.B))
        : IsMaximised ? -WeightOf(link) : WeightOf(link);

    /// <summary>
    /// For each node that the source reaches over some links, the least that a path's worst link can be.
    /// </summary>
    public Dictionary<string, double> Bottlenecks(IEnumerable<Link>? links = null) =>
        Spread(Sources, LonePenalty, links ?? _usable, (worst, link) => Math.Max(worst, PenaltyOf(link)));

    /// <summary>The objective of a tree of these links that holds the served members, as a penalty.</summary>
    public double PenaltyOf(Link[] tree) => _spec.Eccentricity is null
        ? tree.Select(PenaltyOf).Append(LonePenalty).Max()
        : Sources.Intersect(Served).Select(source => DistancesFrom(source, tree))
            .SelectMany(distances => Receivers.Intersect(Served).Select(receiver => distances[receiver]))
            .Append(0)
            .Max();

    public double Optimum() => _spec.Eccentricity is null
        ? Bottlenecks().Where(node => Served.Contains(node.Key)).Max(node => node.Value)
        : LeastEccentricity();

    // Tries each node as the centre, and each point of a link that is equally far from two sources.
    private double LeastEccentricity()
    {
        var from = Served.ToDictionary(member => member, member => DistancesFrom(member));
        var sources = Sources.Intersect(Served).Select(member => from[member]).ToArray();
        var receivers = Receivers.Intersect(Served).Select(member => from[member]).ToArray();
        var atNodes = sources[0].Keys.Select(node => Sum(distances => distances[node]));
        var inLinks =
            from link in _usable
            let length = WeightOf(link)
            where sources[0].ContainsKey(link.A) && double.IsFinite(length)
            from one in sources
            from other in sources
            let offset = (other[link.B] + length - one[link.A]) / 2
            where offset > 0 && offset < length
            select Sum(distances => Math.Min(distances[link.A] + offset, distances[link.B] + length - offset));
        return receivers.Length == 0 ? 0 : atNodes.Concat(inLinks).Min();

        double Sum(Func<Dictionary<string, double>, double> distance) =>
            sources.Max(distance) + receivers.Max(distance);
    }

    private Dictionary<string, double> DistancesFrom(string node, Link[]? links = null) =>
        Spread([node], 0, links ?? _usable, (distance, link) => distance + WeightOf(link));

    private double ClearanceOf(string node) => _clearance.GetValueOrDefault(node, double.PositiveInfinity);

    private double WeightOf(Link link) => WeightName switch
    {
        "cost" => link.Cost,
        "capacity" => link.Capacity,
        "delay" => link.Delay,
        "hops" => 1,
        var other => link.Weights.GetValueOrDefault(other),
    };

    // The least value with which each node can be reached, by going over the links until nothing changes.
    private Dictionary<string, double> Spread(
        IEnumerable<string> origins, double start, IEnumerable<Link> links, Func<double, Link, double> along)
    {
        var least = origins.Where(_model.IsUp).Distinct().ToDictionary(origin => origin, _ => start);
        for (var changed = true; changed;)
        {
            changed = false;
            foreach (var link in links)
            {
                changed |= Lowers(link.A, link.B, link) | (!link.Directed && Lowers(link.B, link.A, link));
            }
        }

        return least;

        bool Lowers(string near, string far, Link link)
        {
            var lowers = least.TryGetValue(near, out var value)
                && (!least.TryGetValue(far, out var old) || along(value, link) < old);
            if (lowers)
            {
                least[far] = along(value, link);
            }

            return lowers;
        }
    }
}
