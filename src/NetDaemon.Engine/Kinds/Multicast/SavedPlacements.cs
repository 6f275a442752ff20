using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.Multicast;

/// <summary>A tree's placements at one moment of a request, to compare with or to go back to.</summary>
internal sealed class SavedPlacements(TreePlacements placements)
{
    // Any other node still has the placement that it had before the request.
    private readonly Dictionary<int, SlotPlacement> _changed =
        placements.Changed.Keys.ToDictionary(node => node, node => placements[node]);

    public SlotPlacement this[int node] => _changed.TryGetValue(node, out var saved)
        ? saved
        : placements.Changed.GetValueOrDefault(node, placements[node]);

    /// <summary>The nodes that are placed otherwise now.</summary>
    public List<int> Differences() => [.. placements.Changed.Keys.Where(node => placements[node] != this[node])];

    public void Restore() => Differences().ForEach(node => placements[node] = this[node]);
}
