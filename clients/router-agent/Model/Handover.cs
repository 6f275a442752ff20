using NetDaemon.V1;

namespace NetDaemon.Agent.Model;

/// <summary>
/// The flows by which a router goes from one tree to the next while the old one still works. Every router is first
/// prepared. Then each takes its turn, after those above it in the new tree: it overlaps, and is then switched. Only
/// when all have switched does each take the flow after. Null stands for a router that is not in the tree.
/// </summary>
internal sealed record Handover(Flow? Before, Flow? After)
{
    /// <summary>Copies go down the new branches too, where nobody who has another way takes them yet.</summary>
    public Flow? Prepared => Before is null || After is null ? Before ?? After
        : Before.Traffic == Traffic.Up ? Before
        : Before with { To = [.. Before.To.Union(After.To)], Receiver = Before.Receiver || After.Receiver };

    /// <summary>Packets are taken from both parents, for those that are still on the slower way.</summary>
    public Flow? Overlapping => Before?.Traffic == Traffic.Down && After is not null
        ? Prepared! with { From = [.. Before.From.Union(After.From)], Source = Before.Source || After.Source }
        : Switched;

    public Flow? Switched => Before is null || After is null ? Prepared : After.Traffic switch
    {
        Traffic.Up => After,
        Traffic.Down => Prepared! with { From = After.From, Source = After.Source },

        // Packets go both ways, so an old link and a new one together would be a loop. The old one goes first.
        _ => Prepared! with { From = [.. Before.From.Intersect(After.From)] },
    };

    /// <summary>Whether packets that are under way need time to arrive before the next router takes its turn.</summary>
    public bool NeedsOverlap => After?.Traffic != Traffic.Both && Prepared != Switched;
}
