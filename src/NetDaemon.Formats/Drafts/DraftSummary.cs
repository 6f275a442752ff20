using NetDaemon.Formats.Input;
using NetDaemon.V1;

namespace NetDaemon.Formats.Drafts;

/// <summary>Says what was read, what was unknown, and what stands in for it.</summary>
internal static class DraftSummary
{
    public static string Contents(NetworkDraft draft)
    {
        var (links, trees) = (draft.Links.Count, draft.TreeEvents.Count(tree => tree.Event.CreateTree is not null));
        var directed = draft.Links.Count(link => link.Directed == true);
        return draft.Sites.Count.Counted("node")
            + (links == 0 && draft.Network.Mesh ? "" : $"{(trees > 0 ? "," : " and")} {links.Counted("link")}")
            + (directed > 0 ? $" ({directed} directed)" : "")
            + (trees > 0 ? $" and {trees.Counted("tree")}" : "");
    }

    public static string Shape(NetworkDraft draft) =>
        (draft.Network.Mesh ? "a mesh " : "")
        + (draft.Network.Geometry == Geometry.Sphere ? "on the sphere" : "on the plane");

    public static IEnumerable<string> Details(NetworkDraft draft) =>
        draft.Notes.Distinct().Prepend($"Format: {string.Join(" and ", draft.Formats.Select(one => one.Title))}.")
            .Concat(Unknowns(draft))
            .Concat(Unused(draft.UnusedNumbers.OfSites, "labels",
                draft.Sites.Any(site => site.Node.HasDemand) ? [] : ["demand"]))
            .Concat(Unused(draft.UnusedNumbers.OfLinks, "further weights", OpenFields(draft)));

    private static string[] OpenFields(NetworkDraft draft) =>
    [
        .. draft.Links.Exists(link => link.Cost is not null) ? [] : (string[])["cost"],
        .. draft.Links.Exists(link => link.Capacity is not null) ? [] : (string[])["capacity"],
    ];

    /// <param name="open">The fields that no column gave.</param>
    private static string[] Unused(List<string> columns, string keptAs, string[] open) => columns.Count == 0 ? [] :
    [
        $"Numbers not used, except as {keptAs}: {columns.Distinct().Listed()}"
            + (open is [var field, ..] ? $"; to use one, give --column {field}={columns[0].AsArgument()}." : "."),
    ];

    private static IEnumerable<string> Unknowns(NetworkDraft draft)
    {
        var (sites, links) = (draft.Sites, draft.Links);
        var distance = draft.Network.Geometry == Geometry.Sphere ? "the great-circle distance in km" : "the distance";
        var costless = links.FindAll(link => link.Cost is null);
        var measured = costless
            .Count(link => draft.Find(link.A)!.Position is not null && draft.Find(link.B)!.Position is not null);
        var demandless = sites.Count(site => !site.Node.HasDemand);
        var delayless = links.Count(link => link.Delay is null);
        (int Count, string Noun, string What, string StandIn)[] unknowns =
        [
            (sites.Count(site => site.Node.Position is null), "node", "coordinates", "the position stays unknown"),
            (demandless, "node", "demand", "1 stands in"),
            (measured, "link", "cost", $"{distance} stands in"),
            (costless.Count - measured, "link", "cost or length", "1 stands in"),
            (links.Count(link => link.Capacity is null), "link", "capacity", "unlimited stands in"),
            (delayless, "link", "delay", "the cost stands in"),
        ];
        return unknowns.Where(unknown => unknown.Count > 0)
            .Select(unknown => $"No {unknown.What} for {unknown.Count.Counted(unknown.Noun)}: {unknown.StandIn}.");
    }
}
