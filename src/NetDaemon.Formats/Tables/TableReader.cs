using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Maps;

namespace NetDaemon.Formats.Tables;

/// <summary>A table of sites or of links, or a workbook with one of each.</summary>
internal static class TableReader
{
    /// <summary>A matrix of the nodes A and B has a header of links, too.</summary>
    public static Sureness Recognise(InputFile file, ReadOptions options) =>
        DelimitedText.FindHeader(file, options) is { Header.IsCertain: true }
            && DistanceMatrix.Find(file, options) is null
            ? Sureness.Certain
            : Sureness.No;

    public static void Read(InputFile file, Layers layers)
    {
        var draft = layers.Draft;
        if (!file.IsArchive && draft.Options.Format is not null
            && DistanceMatrix.Recognise(file, draft.Options) == Sureness.Certain)
        {
            DistanceMatrix.Read(file, layers);
            return;
        }

        var (sheets, matrices) =
            file.IsArchive ? Workbook.Read(file, draft) : ([DelimitedText.Read(file, draft.Options)], []);
        var links = TheOne(sheets.FindAll(sheet => sheet.Header.IsOfLinks), "links", draft);

        // Beside a sure table of sites, a sheet that merely has a column "Name", or coordinates, is something else.
        var surest = sheets.Where(sheet => !sheet.Header.IsOfLinks).GroupBy(sheet => sheet.Header.Rank)
            .MaxBy(same => same.Key);
        var sites = TheOne([.. surest ?? Enumerable.Empty<Sheet>()], "sites", draft);
        foreach (var sheet in new[] { sites, links }.OfType<Sheet>())
        {
            Add(sheet, layers);
        }

        if (links is null)
        {
            layers.Links.AddRange(matrices is [var first, var second, ..]
                ? throw second.Table.Header.Bad(
                    $"this is a second matrix, after {first.Table.Header.File}; choose with --sheet")
                : matrices);
        }
    }

    private static void Add(Sheet sheet, Layers layers)
    {
        var table = NetBoxCables.Prepare(sheet.Table, layers.Draft);
        if (WktColumn.Find(table, layers.Draft) is { } shapes)
        {
            WktColumn.Read(table, shapes, layers);
        }
        else if (sheet.Header.IsOfLinks)
        {
            layers.Links.Add(new LinkLayer(table));
            if (sheet.Header is { IsAlphabet: true, Keys: [1, 2] }
                && !layers.Draft.Options.Columns.ContainsKey(Field.From))
            {
                layers.Draft.Warn(table.Header, "A and B are taken for the ends of links; if this is a matrix, "
                    + "give it a row for each column, under the same name");
            }
        }
        else
        {
            layers.Sites.Add(table);
            layers.UnlessLinked ??= sheet.Header.IsCertain ? null : table.Header.Bad(
                $"the columns {sheet.Header.Row.Cells.Listed()} give neither coordinates (x, y or lat, lon) "
                + "nor links (from, to); name them as in --column x=NAME, or add a file of links");
        }
    }

    private static Sheet? TheOne(List<Sheet> sheets, string what, NetworkDraft draft)
    {
        if (sheets is [var first, var second, ..])
        {
            throw second.Table.Header.Bad(
                $"this is a second table of {what}, after {first.Table.Header.File}; choose with --sheet");
        }

        var sheet = sheets.FirstOrDefault();
        sheet?.Warnings.ForEach(warning => draft.Warn(warning.Origin, warning.Text));
        return sheet?.Table.RowCount == 0 ? throw sheet.Table.Header.Bad($"no {what} follow the header") : sheet;
    }
}
