using Google.Protobuf.Collections;
using Kind = NetDaemon.V1.TreeSpec.KindOneofCase;

namespace NetDaemon.V1;

/// <summary>Which way a tree's packets flow.</summary>
internal enum Traffic
{
    /// <summary>From every node towards its root.</summary>
    Up,

    /// <summary>From the one source, which is the root, to the receivers.</summary>
    Down,

    /// <summary>From any source to the receivers. Any node may then be the root.</summary>
    Both,
}

/// <summary>
/// What one kind of tree is like. The engine, the agent, the exporters, the page and the command line read this, and
/// do not ask which kind a spec has.
/// </summary>
/// <param name="Name">As the command line and messages write it.</param>
/// <param name="IsExact">Whether the tree is always optimal. Any other kind can be optimized.</param>
internal sealed record TreeTraits(Kind Case, string Name, Traffic Traffic, bool IsExact)
{
    public static IReadOnlyList<TreeTraits> All { get; } =
    [
        new(Kind.Capacitated, "capacitated", Traffic.Up, IsExact: false)
        {
            HasClusters = true,
            Settings =
            [
                "capacity", "heuristic", "move_budget", "respect_link_capacity", "constraints",
                "constraints.max_children", "constraints.max_hops", "constraints.max_link_cost",
                "constraints.each_root", "constraints.each_root.max_gates", "constraints.each_root.max_load",
                "constraints.by_root", "constraints.no_crossings", "constraints.pinned",
            ],
            Constraints = spec => spec.Capacitated.Constraints,
            UsesImplicitLinks = true,
            SpansAll = _ => true,
            Roots = spec => spec.Capacitated.Roots,
            Initial = spec => spec.Capacitated.Initial,
            Pins = spec => ((spec.Capacitated ??= new()).Constraints ??= new()).Pinned,
        },
        new(Kind.Bottleneck, "bottleneck", Traffic.Down, IsExact: true)
        {
            UsesDirectedLinks = true,
            Settings = ["weight", "algorithm"],
            DefaultWeight = "capacity",
            ObjectiveLabel = "Worst {weight}",
            SpansAll = spec => spec.Bottleneck.SpanAll,
            Weight = spec => spec.Bottleneck.Weight,
            Source = spec => spec.Bottleneck.Source,
            Receivers = spec => spec.Bottleneck.Receivers,
        },
        new(Kind.Eccentricity, "eccentricity", Traffic.Both, IsExact: true)
        {
            DefaultWeight = "delay",
            ObjectiveLabel = "Longest {weight}",
            Weight = spec => spec.Eccentricity.Weight,
            Sources = spec => spec.Eccentricity.Sources,
            Receivers = spec => spec.Eccentricity.Receivers,
        },
        new(Kind.Farthest, "farthest", Traffic.Down, IsExact: true)
        {
            DefaultWeight = "delay",
            ObjectiveLabel = "Clearance",
            Weight = spec => spec.Farthest.Weight,
            Source = spec => spec.Farthest.Source,
            Receivers = spec => spec.Farthest.Receivers,
            Avoid = spec => spec.Farthest.Avoid,
        },
        new(Kind.ShortestPath, "shortest-path", Traffic.Down, IsExact: true)
        {
            Format = 2,
            Reserves = true,
            UsesDirectedLinks = true,
            DefaultWeight = "delay",
            ObjectiveLabel = "Longest {weight}",
            Weight = spec => spec.ShortestPath.Weight,
            Source = spec => spec.ShortestPath.Source,
            Receivers = spec => spec.ShortestPath.Receivers,
        },
        new(Kind.LeastCost, "least-cost", Traffic.Down, IsExact: false)
        {
            Format = 2,
            Reserves = true,
            UsesDirectedLinks = true,
            Settings = ["weight", "max_delay"],
            ObjectiveLabel = "Total {weight}",
            MayBeFirst = spec => !spec.LeastCost.HasMaxDelay,
            Weight = spec => spec.LeastCost.Weight,
            Source = spec => spec.LeastCost.Source,
            Receivers = spec => spec.LeastCost.Receivers,
        },
        new(Kind.Twin, "twin", Traffic.Down, IsExact: false)
        {
            Format = 2,
            Reserves = true,
            Settings = [],
            ObjectiveLabel = "Total {weight}",
            First = spec => spec.Twin.Of,
            SecondOf = (of, source, weight) => new() { Twin = new() { Of = of, Source = source, Weight = weight } },
            Weight = spec => spec.Twin.Weight,
            Source = spec => spec.Twin.Source,
            Receivers = spec => spec.Twin.Receivers,
        },
    ];

    /// <summary>The names of the kinds that Optimize takes, for a message.</summary>
    public static string OptimizableNames => NamesOf(traits => !traits.IsExact, "or");

    /// <summary>The name of its field in a <see cref="TreeSpec"/>.</summary>
    public string Field => Name.Replace('-', '_');

    /// <summary>Whether each subtree of a root is a cluster, with a gate and a load.</summary>
    public bool HasClusters { get; private init; }

    /// <summary>The first version of the stored format that can hold it.</summary>
    public int Format { get; private init; } = 1;

    /// <summary>Whether it may have a bandwidth and a priority. Its weight then adds up along a path.</summary>
    public bool Reserves { get; private init; }

    public bool UsesDirectedLinks { get; private init; }

    /// <summary>Whether it may use the links that a mesh has without declaring them.</summary>
    public bool UsesImplicitLinks { get; private init; }

    /// <summary>The fields of its own that update_tree may change.</summary>
    public IReadOnlyList<string> Settings { get; private init; } = ["weight"];

    /// <summary>The links' weight where a spec names none.</summary>
    public string DefaultWeight { get; private init; } = "cost";

    /// <summary>What the page calls the objective; "{weight}" stands for the weight's name.</summary>
    public string ObjectiveLabel { get; private init; } = "Cost";

    /// <summary>Whether a tree serves every node of its network, and not a list of them.</summary>
    public Func<TreeSpec, bool> SpansAll { get; private init; } = _ => false;

    /// <summary>Whether a tree may be the first of a pair. Null where none of this kind may.</summary>
    public Func<TreeSpec, bool>? MayBeFirst { get; private init; }

    /// <summary>For the second tree of a pair: makes its spec from the first one's name, source and weight.</summary>
    public Func<string, string, string, TreeSpec>? SecondOf { get; private init; }

    // Each of the rest reads one field of a spec of this kind, and is null where the kind has no such field.
    public Func<TreeSpec, string>? Weight { get; private init; }

    /// <summary>The tree from which the second of a pair inherits.</summary>
    public Func<TreeSpec, string>? First { get; private init; }

    public Func<TreeSpec, Constraints?>? Constraints { get; private init; }

    public Func<TreeSpec, string>? Source { get; private init; }

    public Func<TreeSpec, RepeatedField<string>>? Roots { get; private init; }

    public Func<TreeSpec, RepeatedField<string>>? Sources { get; private init; }

    public Func<TreeSpec, RepeatedField<string>>? Receivers { get; private init; }

    public Func<TreeSpec, RepeatedField<string>>? Avoid { get; private init; }

    public Func<TreeSpec, RepeatedField<Placement>>? Initial { get; private init; }

    /// <summary>Adds the messages that hold the list to a spec that lacks them.</summary>
    public Func<TreeSpec, RepeatedField<NodePair>>? Pins { get; private init; }

    /// <summary>Null for no kind, which is also how a kind from a later release reads.</summary>
    public static TreeTraits? Find(Kind kind)
    {
        for (var index = 0; index < All.Count; index++)
        {
            if (All[index].Case == kind)
            {
                return All[index];
            }
        }

        return null;
    }

    public static TreeTraits Of(TreeSpec spec) => Find(spec.KindCase) ?? throw new UnknownTreeKindException(spec.Name);

    /// <summary>Some kinds' names for a message, such as "a, b and c".</summary>
    public static string NamesOf(Func<TreeTraits, bool> wanted, string conjunction)
    {
        string[] names = [.. All.Where(wanted).Select(traits => traits.Name)];
        return names.Length < 2 ? string.Concat(names) : $"{string.Join(", ", names[..^1])} {conjunction} {names[^1]}";
    }
}

internal sealed class UnknownTreeKindException(string tree)
    : Exception($"Tree {tree} is of a kind that this release does not know.");
