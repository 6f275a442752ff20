using Google.Protobuf.WellKnownTypes;
using NetDaemon.Testing.Promises;
using NetDaemon.V1;

namespace NetDaemon.Testing;

/// <summary>Random requests for capacitated trees with constraints, alone and together, which updates change.</summary>
internal sealed class RandomConstrainedEvents(int seed, int mostNodes) : RandomEvents(seed, mostNodes)
{
    protected override bool PlacesEveryNode => true;

    protected override TreeSpec NextSpec(NetworkModel model)
    {
        var spec = base.NextSpec(model);
        spec.Capacitated.Capacity = Pick([3, 4, 6, 10, double.PositiveInfinity]);
        spec.Capacitated.MoveBudget = Random.Next(6) == 0 ? 3u : 0;
        spec.Capacitated.Constraints = NextConstraints(spec, model);
        return spec;
    }

    protected override Event? Next(NetworkModel model)
    {
        if (model.Specs.Count > 0 && Random.Next(12) == 0)
        {
            var spec = Pick(model.Specs.Values).Clone();
            spec.Capacitated.Constraints = NextConstraints(spec, model);
            AddPins(spec, model);
            var mask = new FieldMask { Paths = { "capacitated.constraints" } };
            return new Event { UpdateTree = new UpdateTree { Spec = spec, Mask = mask } };
        }

        var change = base.Next(model);
        if (change?.CreateTree is { } created)
        {
            AddPins(created, model);
        }

        // A new root that pins lead to might be joined to another.
        return change?.UpdateMembers is { AddRoots: [var root] } members
            && model.Specs[members.Tree].Capacitated.Constraints.Pinned.Any(pin => pin.A == root || pin.B == root)
            ? null
            : change;
    }

    private Constraints NextConstraints(TreeSpec spec, NetworkModel model)
    {
        var (constraints, oneIn) = (new Constraints(), Random.Next(2, 6));
        Maybe(() => constraints.MaxChildren = Pick([0u, 1u, 1u, 1u, 2u, 2u]));
        Maybe(() => constraints.MaxHops = (uint)Random.Next(1, 5));
        Maybe(() => constraints.MaxLinkCost =
            Random.Next(2, 6) * (model.Network.Geometry == Geometry.Sphere && Random.Next(4) > 0 ? 2000 : 1));
        Maybe(() => constraints.EachRoot = NextLimits());
        Maybe(() => constraints.ByRoot[Random.Next(3) > 0 ? spec.Capacitated.Roots[0] : Pick(model.Nodes.Keys)] =
            NextLimits());
        constraints.NoCrossings = Random.Next(2) == 0;
        return constraints;

        void Maybe(Action set) => (Random.Next(oneIn) == 0 ? set : null)?.Invoke();
    }

    private RootLimits NextLimits() => Random.Next(3) switch
    {
        0 => new RootLimits { MaxGates = (uint)Random.Next(4) },
        1 => new RootLimits { MaxLoad = Random.Next(12) },
        _ => new RootLimits { MaxGates = (uint)Random.Next(1, 4), MaxLoad = Random.Next(4, 16) },
    };

    /// <summary>Adds only pins that are usable, and that break no rule by themselves.</summary>
    private void AddPins(TreeSpec spec, NetworkModel model)
    {
        var (pins, view) = (spec.Capacitated.Constraints.Pinned, new CapacitatedView(model, spec));
        for (var tries = Random.Next(2) * Random.Next(14); tries > 0; tries--)
        {
            var node = Random.Next(6) == 0 ? Pick(spec.Capacitated.Roots)
                : pins.Count > 0 && Random.Next(2) == 0 ? Pick(pins).B
                : Pick(model.Nodes.Keys);
            var pinned = new ConstraintView(view).PinnedTo(node);
            if (view.WaysFrom(node).FindAll(way => !pinned.ContainsKey(way.To)) is [_, ..] ways)
            {
                pins.Add(new NodePair { A = node, B = Pick(ways.OrderBy(way => way.Cost).Take(4)).To });
                if (new ConstraintView(view).PinsAloneBreakRule(node))
                {
                    pins.RemoveAt(pins.Count - 1);
                }
            }
        }
    }
}
