using NetDaemon.V1;
using static NetDaemon.Testing.Promises.Promise;

namespace NetDaemon.Testing;

/// <summary>One tree as a subscriber knows it. It checks that each delta is safe to install.</summary>
/// <param name="isPartial">For a watch of one node, which hears only of some of the changes.</param>
internal sealed class TreeMirror(TreeSpec spec, bool isPartial = false)
{
    private const string Safe = "Safe to install";

    public TreeSpec Spec { get; private set; } = spec.Clone();

    public TreeSummary Summary { get; private set; } = new();

    /// <summary>The attached and the waiting nodes, without their previous parents.</summary>
    public Dictionary<string, Placement> Placements { get; private init; } = [];

    public IEnumerable<Placement> Attached =>
        Placements.Values.Where(placement => placement.State == PlacementState.Attached);

    public IEnumerable<Placement> Waiting =>
        Placements.Values.Where(placement => placement.State == PlacementState.Unattached);

    public static void ChangeLists(TreeSpec spec, Membership change)
    {
        foreach (var role in Role.All)
        {
            if (role.ListIn(spec) is { } list)
            {
                var changed = list.Union(role.Added(change)).Except(role.Removed(change)).ToList();
                list.Clear();
                list.Add(changed);
            }
        }
    }

    public TreeMirror Clone() => new(Spec, isPartial) { Summary = Summary, Placements = new(Placements) };

    public bool IsAttached(string node) => Placements.GetValueOrDefault(node)?.State == PlacementState.Attached;

    /// <summary>Empty for none.</summary>
    public string ParentOf(string node) => Placements.GetValueOrDefault(node)?.Parent ?? "";

    /// <summary>A node, its parent, and so on.</summary>
    public List<string> WayUp(string node)
    {
        List<string> way = [node];
        while (ParentOf(way[^1]) is { Length: > 0 } parent)
        {
            way.Add(parent);
            Holds(way.Count <= Placements.Count + 1, Safe, $"the parents of {node} form a loop");
        }

        return way;
    }

    /// <summary>Installs a whole delta, with its parts joined.</summary>
    public void Install(TreeDelta delta)
    {
        if (delta.UpdatedSpec is { } updated)
        {
            (var before, Spec) = (Spec, updated.Clone());
            Array.ForEach(Role.All, role => role.ListIn(Spec)?.Add(role.ListIn(before)));
        }

        ChangeLists(Spec, delta.Members ?? new Membership());
        Summary = delta.Summary;
        if (isPartial)
        {
            delta.Changes.ToList().ForEach(change =>
                Placements[change.Node] = new Placement(change) { PreviousParent = "" });
            return;
        }

        var positions = new Dictionary<string, int>();
        var detaching = false;
        foreach (var change in delta.Changes)
        {
            var held = new Placement(change) { PreviousParent = "" };
            Holds(positions.TryAdd(change.Node, positions.Count), Safe, $"{change.Node} changes twice");
            Holds(change.PreviousParent == ParentOf(change.Node), Safe, $"{change} has the wrong previous parent");
            Holds(!held.Equals(Placements.GetValueOrDefault(change.Node)), Safe, $"{change} changes nothing");
            Holds(!detaching || change.State != PlacementState.Attached, Safe, $"{change} follows a detachment");
            detaching = change.State != PlacementState.Attached;
            Placements[change.Node] = held;
            Holds(
                change.State != PlacementState.Removed || Placements.Remove(change.Node),
                Safe,
                $"{change} was not held");
            WayUp(change.Node);
        }

        foreach (var (node, position) in positions)
        {
            Holds(
                WayUp(node).All(above => positions.GetValueOrDefault(above) <= position),
                Safe,
                $"{node} precedes an ancestor");
        }
    }

    /// <summary>The same text for the same tree.</summary>
    public override string ToString() =>
        string.Join('\n',
        [
            $"{Role.WithoutLists(Spec)}",
            $"{Summary}",
            .. Role.All.Select(role => string.Join(',', role.ListIn(Spec)?.Order().ToArray() ?? [])),
            .. Placements.Values.Select(placement => $"{placement}").Order(StringComparer.Ordinal),
        ]);
}
