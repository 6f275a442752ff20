using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Tables;
using NetDaemon.V1;

namespace NetDaemon.Formats.Planning;

/// <summary>Finds a tree in a file: one that an export saved, else the nodes' parents, else the file's links.</summary>
internal static class PlanReader
{
    private static readonly string[] ParentNames = ["parent", "parentid", "parentnode", "upstream"];
    private static readonly string[] WordsForNone = ["-", "–", "none", "null", "na", "n/a"];

    /// <param name="tree">Picks among the trees of an export that has several.</param>
    public static Plan Read(InputFile file, string tree)
    {
        // Ids and parents alone are a plan, though they are not a network.
        var draft = new NetworkDraft(FileFormats.Table, new ReadOptions());
        var sheets = file.IsArchive ? Workbook.Read(file, draft).Sheets
            : DelimitedText.FindHeader(file, draft.Options) is var (header, _) && HasParents(header)
                ? [DelimitedText.Read(file, draft.Options)]
            : [];
        if (sheets.Find(sheet => HasParents(sheet.Header)) is not { } withParents)
        {
            return Of(NetworkReader.Read([file], draft.Options), file.At(0), tree);
        }

        SiteRows.Read(withParents.Table, draft);
        return Of(draft, file.At(0), tree);
    }

    public static Plan Of(NetworkDraft draft, Origin file, string tree)
    {
        var saved = SavedTrees(draft).FindAll(one => TreeTraits.Of(one.Spec).Initial is not null);
        if (saved.Count > 0)
        {
            var (spec, origin) = saved.Count == 1 ? saved[0] : saved.Find(one => one.Spec.Name == tree);
            return spec is not null
                ? Plan.Of(TreeTraits.Of(spec).Initial!(spec), origin)
                : throw file.Bad($"it holds the trees {saved.Select(one => one.Spec.Name).Listed()}, and none is named "
                    + $"{tree.Quoted()}; write one alone with `netd export --tree`");
        }

        if (ParentColumn(draft) is { } column)
        {
            return new Plan([.. draft.Sites.Select(site => UplinkOf(site, column, draft)).OfType<PlannedLink>()], true);
        }

        var links = draft.Links.ConvertAll(link => new PlannedLink(link.A, link.B, link.Id ?? "", link.Origin));
        return links.Count > 0
            ? new Plan(links, IsRooted: false)
            : throw file.Bad("it holds no tree: there is no filled column \"parent\", no saved tree and no link");
    }

    public static List<(TreeSpec Spec, Origin Origin)> SavedTrees(NetworkDraft draft) =>
    [
        .. draft.TreeEvents.Where(tree => tree.Event.CreateTree is not null)
            .Select(tree => (tree.Event.CreateTree, tree.Origin)),
    ];

    /// <summary>The label that gives the nodes' parents, if any does.</summary>
    public static string? ParentColumn(NetworkDraft draft) => draft.Sites.SelectMany(site => site.Node.Labels.Keys)
        .Distinct().Where(IsParent).MinBy(name => Array.IndexOf(ParentNames, FieldNames.Plain(name)));

    private static bool IsParent(string column) => ParentNames.Contains(FieldNames.Plain(column));

    private static bool HasParents(Header header) => !header.IsOfLinks && header.Row.Cells.Any(IsParent);

    private static PlannedLink? UplinkOf(Site site, string column, NetworkDraft draft)
    {
        var (node, labels) = (site.Node.Id, site.Node.Labels);
        return labels.GetValueOrDefault(column) is { } parent && parent != node
            && (draft.Find(parent) is not null || !WordsForNone.Contains(parent.ToLowerInvariant()))
            ? new PlannedLink(parent, node, labels.ContainsKey("cluster") ? labels.GetValueOrDefault("link", "") : "",
                site.Origin)
            : null;
    }
}
