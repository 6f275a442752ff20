using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Columns;

/// <summary>The nodes and the links of a graph file, which lays down their ids and ends.</summary>
internal sealed class GraphTables
{
    public GraphTables(InputFile file)
    {
        (Nodes, Links) = (new Table(file.Name), new Table(file.Name));
        (Ids, Sources, Targets) = (Nodes[Field.Id], Links[Field.From], Links[Field.To]);
    }

    public Table Nodes { get; }

    public Table Links { get; }

    public Column Ids { get; }

    public Column Sources { get; }

    public Column Targets { get; }

    /// <summary>The rows of nodes that are only yEd's boxes around others.</summary>
    public HashSet<int> Groups { get; } = [];

    public void ReadInto(NetworkDraft draft, bool? directed = null)
    {
        SiteRows.Read(Groups.Count > 0 ? WithoutGroups(draft) : Nodes, draft);
        LinkRows.Read(Links, draft, directed);
        LinkRules.DropRepeatedIds(draft);
    }

    /// <summary>A group that a link ends at stays, or the link would be lost.</summary>
    private Table WithoutGroups(NetworkDraft draft)
    {
        var ends = Sources.Cells.Concat(Targets.Cells).Select(cell => cell.Text).ToHashSet();
        var linked = Ids.Cells.FindAll(id => Groups.Contains(id.Row) && ends.Contains(id.Text));
        if (linked is [var first, ..])
        {
            draft.Warn(Nodes.OriginOf(first), $"a link ends at the group {first.Text.Quoted()}, so that is kept as a "
                + "node; draw the link to a node within it");
        }

        Groups.ExceptWith(linked.Select(id => id.Row));
        draft.Notes.AddRange(Groups.Count > 0 ? [$"Left out {Groups.Count.Counted("group")} of the drawing."] : []);
        return Nodes.Only(Enumerable.Range(0, Nodes.RowCount).Except(Groups));
    }
}
