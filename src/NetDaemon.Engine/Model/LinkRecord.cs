using Google.Protobuf.Collections;
using NetDaemon.V1;

namespace NetDaemon.Engine.Model;

/// <summary>
/// What the topology holds about a declared link, or about an implicit one for as long as it is down. The default
/// value is a slot with no link in it.
/// </summary>
internal readonly record struct LinkRecord : ISlotRecord
{
    /// <summary>Stays readable after a removal, until the request ends.</summary>
    public string Id { get; init; }

    public long Order { get; init; }

    public int A { get; init; }

    public int B { get; init; }

    public double Cost { get; init; }

    public double Capacity { get; init; }

    public double Delay { get; init; }

    /// <summary>Null for none. Shared between forks, and never changed.</summary>
    public MapField<string, double>? Weights { get; init; }

    /// <summary>Null for none. Shared between forks, and never changed.</summary>
    public string[]? Tags { get; init; }

    public bool Directed { get; init; }

    public bool Down { get; init; }

    /// <summary>The mark of a failed implicit link, which is always <see cref="Down"/>.</summary>
    public bool Implicit { get; init; }

    public bool Exists => Order != 0;

    public bool IsDeclared => Exists && !Implicit;

    /// <summary>The link's own state; see <see cref="Topology.Carries"/> for its ends too.</summary>
    public bool IsUp => Exists && !Down;

    public int Other(int end) => end == A ? B : A;

    public bool Joins(int one, int other) => (A == one && B == other) || (A == other && B == one);

    public bool HasTag(string tag) => Tags is not null && Array.IndexOf(Tags, tag) >= 0;

    public bool Passes(LinkFilter? filter) =>
        filter is null || (Capacity >= filter.MinCapacity && (Tags is null || !Tags.Any(filter.ExcludeTags.Contains)));

    public double Weight(string name) => name switch
    {
        WeightNames.Cost => Cost,
        WeightNames.Capacity => Capacity,
        WeightNames.Delay => Delay,
        WeightNames.Hops => 1,
        _ => Weights is not null && Weights.TryGetValue(name, out var value) ? value : 0,
    };

    public Link ToMessage(Topology topology)
    {
        var link = new Link
        {
            Id = Id,
            A = topology.Nodes[A].Id,
            B = topology.Nodes[B].Id,
            Directed = Directed,
            Cost = Cost,
            Capacity = Capacity,
            Delay = Delay,
            Tags = { Tags ?? [] },
            Down = Down,
        };
        if (Weights is not null)
        {
            link.Weights.Add(Weights);
        }

        return link;
    }
}
