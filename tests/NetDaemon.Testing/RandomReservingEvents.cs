using Google.Protobuf.WellKnownTypes;
using NetDaemon.V1;

namespace NetDaemon.Testing;

/// <summary>Random requests with many shortest-path trees, most of which compete for the links' bandwidth.</summary>
internal class RandomReservingEvents(int seed, int mostNodes) : RandomEvents(seed, mostNodes)
{
    private const int MostTrees = 7;

    protected override TreeSpec NextSpec(NetworkModel model)
    {
        var source = Random.Next(2) == 0 ? model.Nodes.Keys.First() : Pick(model.Nodes.Keys);
        var receivers = Enumerable.Range(0, Random.Next(7)).Select(_ => Pick(model.Nodes.Keys)).Distinct();
        return WithSettings(MakeMulticast.ShortestPath("", source, receivers));
    }

    protected override Event? Next(NetworkModel model)
    {
        var (name, node, other) = ($"r{Random.Next(MostTrees)}", Pick(model.Nodes.Keys), Pick(model.Nodes.Keys));
        return (Random.Next(12), model.Specs.GetValueOrDefault(name)) switch
        {
            ( < 3, null) => MakeMulticast.Create(new TreeSpec(NextSpec(model)) { Name = name }),
            (0, { } spec) when Role.Receivers.ListIn(spec) is not null => MakeMulticast.AddReceivers(name, node),
            (1, { } spec) when TreeTraits.Of(spec).Reserves => Update(spec),
            (2, _) when Random.Next(4) == 0 => Make.DeleteTree(name),
            (3, _) when node != other => new Event
            {
                AddLink = new Link { A = node, B = other, Cost = Random.Next(4) / 10.0, Capacity = Random.Next(1, 5) },
            },
            _ => base.Next(model),
        };
    }

    protected TreeSpec WithSettings(TreeSpec spec)
    {
        (spec.Bandwidth, spec.Priority) = (Pick([0, 0, 0.1, 0.7, 1, 1, 1, 2, 2, 3]), Pick([0u, 0u, 0u, 1u, 1u, 7u]));
        spec.Tolerance = TreeTraits.Of(spec).IsExact ? Pick([0, 0, 0, 0.25, 2]) : 0;
        spec.ShortestPath?.Weight = Pick(["", "", "cost", "hops"]);
        return spec;
    }

    private Event Update(TreeSpec spec)
    {
        var path = Pick(["bandwidth", "bandwidth", "priority", "tolerance", $"{TreeTraits.Of(spec).Field}.weight"]);
        var mask = new FieldMask { Paths = { path } };
        return new Event { UpdateTree = new() { Spec = WithSettings(spec.Clone()), Mask = mask } };
    }
}
