using NetDaemon.Engine;
using NetDaemon.Storage;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Server.Networks;

/// <summary>
/// The lowest of the <see cref="FormatVersions"/> that can hold something. Whatever an older release would misread
/// gets a line here: as the event that brings it, and as the state that it leaves.
/// </summary>
internal static class NeededFormat
{
    /// <summary>The trailer of ListNetworks with the latest version that the daemon reads. 0.2.0 has none.</summary>
    public const string Trailer = "netd-format";

    private const int First = FormatVersions.First;

    // What is left when an update has taken the roots' limits away again.
    private static readonly Constraints Emptied = new() { EachRoot = new() };

    public static int Of(IList<Event> events)
    {
        var highest = First;
        for (var index = 0; index < events.Count; index++)
        {
            highest = Math.Max(highest, Of(events[index]));
        }

        return highest;
    }

    /// <summary>Homes can be the first to need it, where 0.2.0 has stored a spec's upkeep without knowing it.</summary>
    public static int Of(Commit commit) => Math.Max(Of(commit.Events), commit.Homes.Count > 0 ? 2 : First);

    public static int Of(NetworkState state)
    {
        var highest = state.Topology.HasNamedCauses ? 2 : First;
        foreach (var tree in state.Trees)
        {
            highest = Math.Max(highest, Of(tree.Definition.Spec));
        }

        return highest;
    }

    private static int Of(Event change) => change switch
    {
        _ when EventCauses.AreIn(change) => 2,
        { UpdateTree: not null } => 2,
        { CreateTree: { } spec } => Of(spec),
        _ => First,
    };

    private static int Of(TreeSpec spec)
    {
        var traits = TreeTraits.Find(spec.KindCase);
        var hasNewFields = spec.Upkeep?.CalculateSize() > 0
            || (traits?.Constraints?.Invoke(spec) is { } given && given.CalculateSize() > 0 && !given.Equals(Emptied));
        return Math.Max(traits?.Format ?? First, hasNewFields ? 2 : First);
    }
}
