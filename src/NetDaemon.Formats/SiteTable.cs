using System.Globalization;
using CsvHelper;
using NetDaemon.V1;

namespace NetDaemon.Formats;

/// <summary>A site, and the line of its file that gave it.</summary>
internal sealed record SiteRow(Node Node, int Line);

/// <summary>Reads a CSV of sites: the columns id, x and y, and optionally demand. Any other column becomes a label.</summary>
internal sealed class SiteTable
{
    private static readonly string[] Needed = ["id", "x", "y"];
    private static readonly char[] Separators = [',', ';', '\t'];

    private readonly string _file;
    private readonly string[] _header;
    private readonly Dictionary<string, int> _columns = new(StringComparer.OrdinalIgnoreCase);

    private SiteTable(string file, int line, string[] header)
    {
        (_file, _header) = (file, header);
        foreach (var (column, name) in header.Index().Where(column => column.Item.Length > 0))
        {
            if (!_columns.TryAdd(name, column))
            {
                throw new BadFileException(file, line, $"two columns are named \"{name}\"");
            }
        }
    }

    public static List<SiteRow> Read(string file, byte[] bytes)
    {
        var text = TextFile.Decode(file, bytes);

        // The header is the first row that names the columns, whatever title stands above it.
        var separator = Array.Find(Separators, separator => Rows(text, separator, strict: false).Take(20).Any(IsHeader));
        List<(int Line, string[] Cells)> rows;
        try
        {
            rows = separator != default
                ? [.. Rows(text, separator, strict: true).SkipWhile(row => !IsHeader(row))]
                : throw new BadFileException(file, 1, "there is no header with the columns id, x and y");
        }
        catch (CsvFormatException error)
        {
            throw new BadFileException(file, (int)error.LineNumber, error.Message);
        }

        var table = new SiteTable(file, rows[0].Line, rows[0].Cells);
        var lines = new Dictionary<string, int>();
        return [.. rows.Skip(1).Select(row => table.ToNode(row.Line, row.Cells) is var node && lines.TryAdd(node.Id, row.Line)
            ? new SiteRow(node, row.Line)
            : throw new BadFileException(file, row.Line, $"the id \"{node.Id}\" stands on line {lines[node.Id]} already"))];
    }

    private static bool IsHeader((int Line, string[] Cells) row) => !Needed.Except(row.Cells, StringComparer.OrdinalIgnoreCase).Any();

    private static IEnumerable<(int Line, string[] Cells)> Rows(string text, char separator, bool strict)
    {
        using var reader = CsvReader.FromText(text, new CsvReaderOptions
        {
            Separator = separator,
            HasHeader = false,
            TrimWhitespace = true,
            TrackLineNumbers = true,
            MalformedData = strict ? CsvMalformedDataHandling.Throw : CsvReaderOptions.Default.MalformedData,
        });
        while (reader.Read())
        {
            var cells = Array.ConvertAll(reader.Current.ToArray(), cell => cell.Trim());
            if (cells.Any(cell => cell.Length > 0))
            {
                yield return ((int)reader.LineNumber, cells);
            }
        }
    }

    private Node ToNode(int line, string[] cells)
    {
        if (cells.Skip(_header.Length).FirstOrDefault(cell => cell.Length > 0) is { } extra)
        {
            throw new BadFileException(_file, line, $"\"{extra}\" stands beyond the header's {_header.Length} columns");
        }

        string Cell(string name) => _columns.TryGetValue(name, out var column) && column < cells.Length ? cells[column] : "";

        double Number(string name) => double.TryParse(Cell(name), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && double.IsFinite(value)
                ? value
                : throw new BadFileException(_file, line, $"{name} = \"{Cell(name)}\" is not a number; write it like -1234.5");

        var node = new Node
        {
            Id = Cell("id").Length > 0 ? Cell("id") : throw new BadFileException(_file, line, "the id is empty"),
            Position = new Position { X = Number("x"), Y = Number("y") },
        };
        if (Cell("demand").Length > 0)
        {
            node.Demand = Number("demand");
        }

        foreach (var name in _columns.Keys.Except([.. Needed, "demand"], StringComparer.OrdinalIgnoreCase).Where(name => Cell(name).Length > 0))
        {
            node.Labels[name] = Cell(name);
        }

        return node;
    }
}
