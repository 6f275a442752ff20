using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Graphs;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;
using Limits = NetDaemon.Algorithms.Capacitated.State.Limits;

namespace NetDaemon.Engine.Kinds.Capacitated;

/// <summary>
/// Turns a spec's constraints into limits on slots. It leaves out what makes no sense and never throws, because release
/// 0.2.0 stored constraints without checking them.
/// </summary>
internal static class ConstraintLimits
{
    private const double Unlimited = double.PositiveInfinity;

    public static Limits Of(TreeDefinition definition, Topology topology)
    {
        if (definition.Spec.Capacitated.Constraints is not { } given)
        {
            return Limits.None;
        }

        var (roots, eachRoot) = (definition[Role.Roots], LimitOf(given.EachRoot));
        var byRoot = given.ByRoot.Select(entry => (Root: topology.Nodes.Find(entry.Key), Limit: LimitOf(entry.Value)))
            .Where(entry => roots.Contains(entry.Root))
            .ToDictionary();
        return new Limits
        {
            MostChildren = Count(given.HasMaxChildren, given.MaxChildren),
            MostHops = Count(given.HasMaxHops, given.MaxHops),
            MostLinkCost = given is { HasMaxLinkCost: true, MaxLinkCost: >= 0 and var most } ? most : Unlimited,
            EachRoot = eachRoot,
            ByRoot = byRoot,
            LargestRootLoad =
                byRoot.Values.Concat(byRoot.Count < roots.Count ? [eachRoot] : []).Max(one => one.MostLoad),
            NoCrossings = given.NoCrossings,
            Pins = new Pins([.. PinsOf(definition, topology).Where(pin => pin.Fault is null).Select(pin => pin.Ends)]),
        };
    }

    /// <summary>Each pin of a spec in turn, with what is wrong with it given those before it.</summary>
    public static IEnumerable<((int, int) Ends, string? Fault)> PinsOf(TreeDefinition definition, Topology topology)
    {
        var pins = definition.Spec.Capacitated.Constraints?.Pinned ?? [];
        var (numbers, sets) = (new Dictionary<int, int>(), new UnionFind(2 * pins.Count));
        var rootOfSet = new Dictionary<int, int>();
        foreach (var ends in pins.Select(pin => (A: topology.Nodes.Find(pin.A), B: topology.Nodes.Find(pin.B))))
        {
            var (a, b) = (SetOf(ends.A), SetOf(ends.B));
            var (rootOfA, rootOfB) = (rootOfSet.GetValueOrDefault(a, -1), rootOfSet.GetValueOrDefault(b, -1));
            var fault = ends.A < 0 || ends.B < 0 ? "names a node that does not exist"
                : a == b ? "makes a loop of pins, or repeats one"
                : rootOfA >= 0 && rootOfB >= 0 ? $"joins the roots {Show(rootOfA)} and {Show(rootOfB)} by pins"
                : null;
            if (fault is null)
            {
                sets.Union(a, b);
                rootOfSet[sets.Find(a)] = Math.Max(rootOfA, rootOfB);
            }

            yield return (ends, fault);
        }

        int SetOf(int node)
        {
            if (numbers.TryAdd(node, numbers.Count) && definition[Role.Roots].Contains(node))
            {
                rootOfSet[numbers[node]] = node;
            }

            return sets.Find(numbers[node]);
        }

        string Show(int node) => RejectedException.Show(topology.Nodes[node].Id);
    }

    private static RootLimit LimitOf(RootLimits? given) => given is null ? RootLimit.None : new(
        Count(given.HasMaxGates, given.MaxGates),
        given is { HasMaxLoad: true, MaxLoad: >= 0 } ? Millionths.FromCapacity(given.MaxLoad) : Millionths.Unlimited);

    private static int Count(bool isSet, uint value) => isSet ? (int)Math.Min(value, int.MaxValue) : int.MaxValue;
}
