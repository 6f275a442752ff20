using NetDaemon.Formats.Input;
using NetDaemon.V1;

namespace NetDaemon.Formats.Drafts;

/// <summary>A link as its file gives it; null is unknown. A fraction of the size of a <see cref="Link"/>.</summary>
internal sealed class LinkEntry(Origin origin)
{
    public Origin Origin => origin;

    public string? Id { get; set; }

    public string A { get; set; } = "";

    public string B { get; set; } = "";

    /// <summary>Null where the file does not say.</summary>
    public bool? Directed { get; set; }

    public bool Down { get; set; }

    public string[] Causes { get; init; } = [];

    public double? Cost { get; set; }

    public double? Capacity { get; set; }

    public double? Delay { get; set; }

    public List<(string Name, double Value)>? Weights { get; set; }

    public string[] Tags { get; set; } = [];

    public static LinkEntry Of(Link link, Origin origin) => new(origin)
    {
        Id = link.Id.Length > 0 ? link.Id : null,
        A = link.A,
        B = link.B,
        Directed = link.Directed,
        Down = link.Down,
        Causes = [.. link.Causes],
        Cost = link.HasCost ? link.Cost : null,
        Capacity = link.HasCapacity ? link.Capacity : null,
        Delay = link.HasDelay ? link.Delay : null,
        Weights = link.Weights.Count > 0 ? [.. link.Weights.Select(weight => (weight.Key, weight.Value))] : null,
        Tags = [.. link.Tags],
    };

    public LinkEntry Copy() => (LinkEntry)MemberwiseClone();

    public Link ToMessage()
    {
        var link = new Link { Id = Id ?? "", A = A, B = B, Directed = Directed == true, Down = Down, Tags = { Tags } };
        link.Causes.Add(Causes);
        Weights?.ForEach(weight => link.Weights[weight.Name] = weight.Value);
        if (Cost is { } cost)
        {
            link.Cost = cost;
        }

        if (Capacity is { } capacity)
        {
            link.Capacity = capacity;
        }

        if (Delay is { } delay)
        {
            link.Delay = delay;
        }

        return link;
    }
}
