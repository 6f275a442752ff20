using NetDaemon.V1;

namespace NetDaemon.Testing;

/// <summary>Random requests whose trees are multicast trees of one kind, or of all kinds where none is named.</summary>
internal sealed class RandomMulticastEvents(int seed, int mostNodes, TreeSpec.KindOneofCase kind = default)
    : RandomEvents(seed, mostNodes)
{
    private static readonly TreeSpec.KindOneofCase[] Kinds =
        [TreeSpec.KindOneofCase.Bottleneck, TreeSpec.KindOneofCase.Eccentricity, TreeSpec.KindOneofCase.Farthest];

    protected override TreeSpec NextSpec(NetworkModel model)
    {
        // Trees often have the same source and weight, so that they share their work.
        var source = Random.Next(2) == 0 ? model.Nodes.Keys.First() : Pick(model.Nodes.Keys);
        var (receivers, weight) = (Some(model, 7), Pick(["", "", "", "cost", "cost", "capacity", "delay", "hops"]));
        var spec = new TreeSpec { Tolerance = Pick([0, 0, 0, 0, 0.25, 0.5, 2]) };
        switch (kind == default ? Pick(Kinds) : kind)
        {
            case TreeSpec.KindOneofCase.Bottleneck:
                spec.Bottleneck = new BottleneckTree
                {
                    Source = source,
                    Receivers = { receivers },
                    SpanAll = Random.Next(4) == 0,
                    Weight = weight,
                    Algorithm = (BottleneckAlgorithm)Random.Next(4),
                };
                break;
            case TreeSpec.KindOneofCase.Eccentricity:
                spec.Eccentricity =
                    MakeMulticast.Eccentricity("", Some(model, 4).Union([source]), receivers).Eccentricity;
                spec.Eccentricity.Weight = weight;
                break;
            default:
                spec.Farthest = MakeMulticast.Farthest("", source, receivers, Some(model, 3)).Farthest;
                spec.Farthest.Weight = weight;
                break;
        }

        return spec;
    }

    private List<string> Some(NetworkModel model, int most) =>
        [.. Enumerable.Range(0, Random.Next(most + 1)).Select(_ => Pick(model.Nodes.Keys)).Distinct()];
}
