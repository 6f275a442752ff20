using NetDaemon.V1;
using static NetDaemon.Testing.Promises.Promise;

namespace NetDaemon.Testing.Promises;

/// <summary>What a capacitated tree with constraints promises beyond its capacities.</summary>
internal sealed class ConstraintPromises(TreeMirror tree, CapacitatedView view)
{
    private readonly ConstraintView _rules = new(view);

    public bool Any => _rules.Any;

    private Dictionary<string, Way> Uplinks => field ??= _rules.UplinksOf(tree);

    public void CheckKept()
    {
        var broken = string.Join(", ", _rules.Broken(Uplinks));
        Holds(broken.Length == 0, "Constraints", $"the tree breaks {broken}");
        foreach (var (near, far) in _rules.UsablePins.Where(pin => tree.IsAttached(pin.From) && !IsIn(tree, pin)))
        {
            Holds(!tree.IsAttached(far) && _rules.PinsAloneBreakRule(near), "Pins", $"{near} to {far} is left out");
        }
    }

    /// <summary>
    /// Whether a waiting node, with all that is pinned to it, could hang by a way that has room for it.
    /// </summary>
    public bool Allows(string node, Way way)
    {
        var added = new Dictionary<string, Way>(_rules.PinnedTo(node)) { [node] = way };
        return !added.Keys.Any(tree.IsAttached)
            && !_rules.Broken(new(Uplinks.Concat(added)), added.Keys).Any()
            && (added.Count == 1 || !_rules.PinsAloneBreakRule(node));
    }

    /// <summary>Each rule that a node is told of rules out one of its places with room.</summary>
    public void CheckTold(Placement waiting, List<Way> withRoom)
    {
        var inWay = withRoom.SelectMany(way => _rules.Broken(new(Uplinks) { [waiting.Node] = way }, [waiting.Node]))
            .Concat(_rules.UsablePins.Exists(pin => pin.From == waiting.Node) ? ["pinned"] : [])
            .ToList();
        Holds(waiting.BlockedBy.Split(", ").All(inWay.Contains), "Reason", $"{waiting} names the wrong rule");
    }

    /// <summary>Whether the part of the former tree that still works has to change, for a rule or for a pin.</summary>
    public bool MayMove(TreeMirror working) =>
        _rules.Broken(_rules.UplinksOf(working)).Any() || _rules.UsablePins.Exists(pin => !IsIn(working, pin));

    private static bool IsIn(TreeMirror tree, (string From, string To) pin) =>
        tree.ParentOf(pin.From) == pin.To || tree.ParentOf(pin.To) == pin.From;
}
