using NetDaemon.Algorithms;

namespace NetDaemon.Engine.Trees;

/// <summary>The constraints that keep a node waiting, as the API names them.</summary>
internal static class RuleNames
{
    private const string Separator = ", ";

    private static readonly (BlockedBy Rule, string Name)[] All =
    [
        (BlockedBy.MaxChildren, "max_children"), (BlockedBy.MaxHops, "max_hops"),
        (BlockedBy.MaxLinkCost, "max_link_cost"), (BlockedBy.MaxGates, "max_gates"), (BlockedBy.MaxLoad, "max_load"),
        (BlockedBy.NoCrossings, "no_crossings"), (BlockedBy.Pinned, "pinned"),
    ];

    /// <summary>Null for none.</summary>
    public static string? Of(BlockedBy rules) => rules == BlockedBy.None ? null : Joined(rules);

    public static BlockedBy Parse(string names) => All.IntersectBy(names.Split(Separator), one => one.Name)
        .Aggregate(BlockedBy.None, (rules, one) => rules | one.Rule);

    private static string Joined(BlockedBy rules) =>
        string.Join(Separator, All.Where(one => rules.HasFlag(one.Rule)).Select(one => one.Name));
}
