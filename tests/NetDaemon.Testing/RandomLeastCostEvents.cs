using Google.Protobuf.WellKnownTypes;
using NetDaemon.V1;

namespace NetDaemon.Testing;

/// <summary>Random requests with many least-cost trees, half of which have a limit on the delay.</summary>
internal sealed class RandomLeastCostEvents(int seed, int mostNodes) : RandomReservingEvents(seed, mostNodes)
{
    private readonly bool _reserves = seed % 4 < 2;

    protected override TreeSpec NextSpec(NetworkModel model)
    {
        var spec = base.NextSpec(model);
        var (source, receivers) = (TreeTraits.Of(spec).Source!(spec), Role.Receivers.ListIn(spec)!.ToList());
        (spec.LeastCost, spec.Tolerance) = (WithLimit(MakeMulticast.LeastCost("", source, receivers).LeastCost), 0);
        spec.LeastCost.Weight = Pick(["", "", "", "delay", "hops"]);
        spec.Bandwidth = _reserves ? spec.Bandwidth : 0;
        return spec;
    }

    protected override Event? Next(NetworkModel model)
    {
        if (Random.Next(25) > 0 || model.Specs.Count == 0)
        {
            return base.Next(model);
        }

        var spec = new TreeSpec { Name = Pick(model.Specs.Keys), LeastCost = WithLimit(new LeastCostTree()) };
        return new Event { UpdateTree = new() { Spec = spec, Mask = FieldMask.FromString("least_cost.max_delay") } };
    }

    private LeastCostTree WithLimit(LeastCostTree tree) =>
        Random.Next(2) == 0 ? tree : new LeastCostTree(tree) { MaxDelay = Pick([0, 0.3, 2, 3, 4, 5, 7, 10, 14]) };
}
