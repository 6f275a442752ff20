using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Tables;

/// <summary>A table of sites, a table of links, or one of each, in files or in the sheets of a workbook.</summary>
internal static class TableReader
{
    public static void Read(IReadOnlyList<InputFile> files, NetworkDraft draft)
    {
        var sheets = files.SelectMany(file => file.IsWorkbook
            ? Workbook.Read(file, draft)
            : [DelimitedText.Read(file, draft.Options)]).ToList();
        var links = TheOne(sheets.FindAll(sheet => sheet.Header.IsOfLinks), "links", draft);
        var ofSites = sheets.FindAll(sheet => !sheet.Header.IsOfLinks);

        // Beside a sure table of sites, a sheet that merely has a column "Name" is something else.
        var sure = ofSites.FindAll(sheet => sheet.Header.IsCertain);
        var sites = TheOne(sure.Count > 0 && files.Count == 1 ? sure : ofSites, "sites", draft);
        if (links is null && sites is { Header.IsCertain: false })
        {
            throw sites.Table.Header.Bad(
                $"the columns {sites.Header.Row.Cells.Listed()} give neither coordinates (x, y or lat, lon) "
                    + "nor links (from, to); name them as in --column x=NAME, or add a file of links");
        }

        if (sites is not null)
        {
            SiteRows.Read(sites.Table, draft);
        }

        if (links is not null)
        {
            LinkRows.Read(links.Table, draft);
        }

        if (sites is null)
        {
            draft.AddEndsAsNodes();
        }

        draft.Mesh = links is null;
    }

    private static Sheet? TheOne(List<Sheet> sheets, string what, NetworkDraft draft)
    {
        if (sheets is [var first, var second, ..])
        {
            var remedy = second.Table.Notation == Notation.Workbook
                ? "choose with --sheet"
                : "give one table of each at most";
            throw second.Table.Header.Bad(
                $"this is a second table of {what}, after {first.Table.Header.File}; {remedy}");
        }

        var sheet = sheets.FirstOrDefault();
        sheet?.Warnings.ForEach(warning => draft.Warn(warning.Origin, warning.Text));
        return sheet?.Table.RowCount == 0 ? throw sheet.Table.Header.Bad($"no {what} follow the header") : sheet;
    }
}
