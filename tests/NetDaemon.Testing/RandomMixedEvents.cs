using NetDaemon.V1;

namespace NetDaemon.Testing;

/// <summary>Random requests with trees of every kind on one network, many of which compete for bandwidth.</summary>
internal sealed class RandomMixedEvents(int seed, int mostNodes) : RandomTwinEvents(seed, mostNodes, reserves: true)
{
    private readonly RandomEvents[] _others =
    [
        new RandomEvents(seed, mostNodes),
        new RandomMulticastEvents(seed, mostNodes),
        new RandomLeastCostEvents(4 * seed, mostNodes),
    ];

    protected override TreeSpec NextSpec(NetworkModel model) =>
        Random.Next(2) == 0 ? base.NextSpec(model) : Pick(_others).AnySpec(model);
}
