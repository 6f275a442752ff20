using NetDaemon.V1;

namespace NetDaemon.Cli.Output;

/// <summary>Deltas, for people.</summary>
internal static class DeltaText
{
    public static void Print(string heading, IEnumerable<TreeDelta> deltas) =>
        Text.PrintLines(deltas.SelectMany(Lines).Prepend(heading));

    public static void Print(Update update) => Text.PrintLines(
        Lines(update).Prepend(update.Reset ? $"snapshot at revision {update.Revision}" : Heading(update)));

    public static string Heading(Update update) => $"revision {update.Revision}"
        + (update.Time is null ? "" : $" at {Text.Time(update.Time)}")
        + (update.Author.Length == 0 ? "" : $" by {update.Author}");

    public static IEnumerable<string> Lines(Update update) =>
    [
        .. update.Events.Select(change => $"  event {change}"),
        .. (update.OwnLinks?.Links ?? []).Select(link => $"  {CauseText.Line(link)}"),
        .. update.Trees.SelectMany(Lines),
    ];

    public static string Summary(TreeSummary summary) =>
        (summary.Objective == summary.Cost ? "" : $"objective {Text.Number(summary.Objective)}, ")
        + $"cost {Text.Number(summary.Cost)}, {summary.Attached} attached, {summary.Unattached} waiting"
        + (summary.Detoured > 0 ? $", {summary.Detoured} on a detour" : "");

    public static string Reason(Placement waiting) => waiting.Reason switch
    {
        UnattachedReason.NodeDown => "it is down",
        UnattachedReason.NoPath => "no path",
        UnattachedReason.TooFar => "no path within the most delay",
        UnattachedReason.Constraints => $"ruled out by {waiting.BlockedBy}",
        _ when waiting.HasBlockedBy => $"its path leads through a node that is ruled out by {waiting.BlockedBy}",
        _ => "no room",
    };

    private static IEnumerable<string> Lines(TreeDelta delta) => delta.Deleted
        ? [$"  tree {delta.Tree} is deleted"]
        : SettingLines(delta.UpdatedSpec).Concat(MemberLines(delta.Members)).Concat(delta.Changes.Select(Line))
            .Select(line => $"    {line}").Prepend($"  tree {delta.Tree}: {Summary(delta.Summary)}");

    private static string[] SettingLines(TreeSpec? updated) =>
        updated is null ? [] : [$"its settings are now: {SpecText.Of(updated)}"];

    private static IEnumerable<string> MemberLines(Membership? members) => members is null
        ? []
        : Role.All.SelectMany(role => role.Added(members).Select(node => $"{node} is added to {role.Name}")
            .Concat(role.Removed(members).Select(node => $"{node} is removed from {role.Name}")));

    public static string Line(Placement change) => change switch
    {
        { State: PlacementState.Removed } => $"{change.Node} is out",
        { State: PlacementState.Unattached } => $"{change.Node} waits: {Reason(change)}",
        { Parent: "" } => $"{change.Node} is a root",
        _ => $"{change.Node} -> {change.Parent}{(change.Link.Length > 0 ? $" over {change.Link}" : "")}",
    } + FormerParent(change);

    private static string FormerParent(Placement change) =>
        change.PreviousParent.Length > 0 && change.PreviousParent != change.Parent
            ? $" (was -> {change.PreviousParent})"
            : "";
}
