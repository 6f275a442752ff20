using System.Text;
using CsvHelper;
using NetDaemon.Formats.Tables;
using NetDaemon.V1;

namespace NetDaemon.Formats.Writers;

/// <summary>Tables that load again, and that a spreadsheet shows as they are.</summary>
internal static class CsvTables
{
    /// <summary>
    /// The one table that says most: a network's links, or the nodes of a tree or of a network without links.
    /// </summary>
    public static void Write(NetworkView view, TextWriter writer) =>
        (view.Tree is null && view.Links.Any() ? (Action<NetworkView, TextWriter>)WriteLinks : WriteSites)
            .Invoke(view, writer);

    public static void WriteSites(NetworkView view, TextWriter writer)
    {
        var graph = new AttributedGraph(view);
        WriteRows(writer, ["id"], graph.Nodes.Select(node =>
            (Property[])[new("id", node.Id), .. graph.Of(node), .. Uplink(graph.Tree?.Members[node.Id].Link),
                .. graph.HowBuilt(node.Id)]));
    }

    public static void WriteLinks(NetworkView view, TextWriter writer)
    {
        var graph = new AttributedGraph(view);
        WriteRows(writer, ["from", "to"],
            graph.Links.Select(link => (Property[])[new("from", link.A), new("to", link.B), .. graph.Of(link)]));
    }

    public static void WriteTotals(NetworkView view, TextWriter writer) => WriteRows(
        writer,
        ["by", "name"],
        [.. new AttributedGraph(view).Schedule!.Totals().Select(total => (Property[])
        [
            new("by", total.By), new("name", total.Name), new("links", (double)total.Links),
            new("length", total.Length), new("price", total.Price),
        ])]);

    private static Property[] Uplink(Link? link) =>
        link is null ? [] : link.Id.Length == 0
            ? [new("cost", link.Cost)]
            : [new("cost", link.Cost), new("link", link.Id)];

    private static void WriteRows(TextWriter writer, string[] keys, IEnumerable<Property[]> rows)
    {
        // A tree's first row may be a root's, which has no parent; that column still belongs in front.
        string[] front = [.. keys, "state", "parent", "cluster", "load"];
        var names = keys.Union(AttributedGraph.Distinct(rows).Select(property => property.Name))
            .OrderBy(name => (uint)Array.IndexOf(front, name)).ToArray();

        // Without the mark, Excel reads UTF-8 as its local code page.
        if (rows.Any(
            row => row.Any(cell => !Ascii.IsValid(cell.Name) || (cell.Value is string text && !Ascii.IsValid(text)))))
        {
            writer.Write('\ufeff');
        }

        // Quotes keep a text whole in a spreadsheet that parts cells at semicolons or tabs.
        using var csv = CsvWriter.Create(writer, CsvWriterOptions.Default, leaveOpen: true);
        foreach (var row in rows.Prepend([.. names.Select(name => new Property(name, name))]))
        {
            var cells = row.ToDictionary(cell => cell.Name);
            foreach (var name in names)
            {
                var text = !cells.TryGetValue(name, out var cell) ? "" : cell.Value is string
                    ? SpreadsheetText.Guard(cell.Text)
                    : cell.Text;
                csv.WriteField(
                    text, text.AsSpan().ContainsAny(';', '\t') ? CsvQuoting.Always : CsvQuoting.WhenNeededOrWhitespace);
            }

            csv.EndRecord();
        }
    }
}
