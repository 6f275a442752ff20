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

    public void ReadInto(NetworkDraft draft, bool? directed = null)
    {
        SiteRows.Read(Nodes, draft);
        LinkRows.Read(Links, draft, directed);
        LinkRules.DropRepeatedIds(draft);
    }
}
