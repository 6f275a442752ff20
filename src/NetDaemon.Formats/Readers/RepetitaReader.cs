using System.Globalization;
using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Readers;

/// <summary>REPETITA's graphs: nodes by label, and directed arcs that count the nodes from 0.</summary>
internal static class RepetitaReader
{
    public static void Read(InputFile file, NetworkDraft draft)
    {
        using var lines = file.Lines().Where(line => !line.Text.StartsWith('#')).GetEnumerator();
        var graph = new GraphTables(file);
        var ids = AddNodes([.. Section(file, lines, "NODES", ["label", "x", "y"])], graph, draft);
        string[] columns = ["label", "src", "dest", "weight", "bw", "delay"];
        foreach (var (line, cells) in Section(file, lines, "EDGES", columns))
        {
            var row = graph.Links.AddRow(line);
            graph.Links["id"].Add(row, line, cells[0]);
            graph.Sources.Add(row, line, IdOf(line, "src", cells[1]));
            graph.Targets.Add(row, line, IdOf(line, "dest", cells[2]));
            for (var column = 3; column < columns.Length; column++)
            {
                graph.Links[columns[column]].Add(row, line, cells[column]);
            }
        }

        if (lines.MoveNext())
        {
            throw file.Bad(lines.Current.Number,
                $"{lines.Current.Text.Quoted()} follows the {graph.Links.RowCount} arcs that EDGES announces");
        }

        draft.Coordinates = Coordinates.LikelyDegrees;
        graph.ReadInto(draft, directed: true);
        LinkRules.JoinOpposites(draft);

        string IdOf(int line, string what, string text) =>
            file.At(line).Count(what, text) is var index && index < ids.Count
                ? ids[index]
                : throw file.Bad(line, $"{what} = {text.Quoted()} is beyond the {ids.Count} nodes, which count from 0");
    }

    private static List<string> AddNodes(List<(int Line, string[] Cells)> nodes, GraphTables graph, NetworkDraft draft)
    {
        var labelsRepeat = nodes.DistinctBy(node => node.Cells[0]).Count() < nodes.Count;
        foreach (var (line, cells) in nodes)
        {
            var row = graph.Nodes.AddRow(line);
            graph.Ids.Add(row, line, labelsRepeat ? row.ToString(CultureInfo.InvariantCulture) : cells[0]);
            graph.Nodes["label"].Add(row, line, labelsRepeat ? cells[0] : null);

            // The format has no other way to say that a position is unknown.
            if ((Numbers.Parse(cells[1]), Numbers.Parse(cells[2])) is not (0, 0))
            {
                graph.Nodes["x"].Add(row, line, cells[1]);
                graph.Nodes["y"].Add(row, line, cells[2]);
            }
        }

        draft.Notes.AddRange(
            labelsRepeat ? ["The nodes' labels repeat, so each node's id is its number, from 0."] : []);
        return graph.Ids.Cells.ConvertAll(cell => cell.Text);
    }

    /// <summary>The rows that a heading announces. Only a node's label may hold spaces.</summary>
    private static IEnumerable<(int Line, string[] Cells)> Section(
        InputFile file, IEnumerator<Line> lines, string name, string[] columns)
    {
        var last = lines.Current;
        var heading = Next($"\"{name}\"");
        var count = heading.Words() is [var word, var number] && word == name
            ? file.At(heading.Number).Count(name, number)
            : throw file.Bad(heading.Number, $"{heading.Text.Quoted()} stands where \"{name}\" and a count belong");
        var header = string.Join(' ', columns);
        if (!Next($"\"{header}\"").Words().SequenceEqual(columns, StringComparer.OrdinalIgnoreCase))
        {
            throw file.Bad(last.Number, $"{last.Text.Quoted()} stands where \"{header}\" belongs");
        }

        var lastRow = $"the last of the {count} rows that line {heading.Number} announces";
        for (var index = 0; index < count; index++)
        {
            var words = Next(lastRow).Words();
            var labelWords = words.Length - columns.Length + 1;
            yield return labelWords > 0 && (labelWords == 1 || name == "NODES")
                ? (last.Number, [string.Join(' ', words[..labelWords]), .. words[labelWords..]])
                : throw file.Bad(last.Number,
                    $"{last.Text.Quoted()} is not \"{header}\", and line {heading.Number} announces {count} rows");
        }

        Line Next(string what) => last = lines.MoveNext()
            ? lines.Current
            : throw file.Bad(Math.Max(last.Number, 1), $"the file ends before {what}");
    }
}
