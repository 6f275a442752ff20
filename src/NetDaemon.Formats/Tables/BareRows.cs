using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Tables;

/// <summary>Lines of values without quoting, parted as the first of them is. Comments start with "#" or "%".</summary>
internal static class BareRows
{
    public static IEnumerable<Row> Of(InputFile file) => Of(file.Lines());

    public static IEnumerable<Row> Of(IEnumerable<Line> lines)
    {
        char? separator = null;
        foreach (var whole in lines.Where(IsData))
        {
            var brace = whole.Text.IndexOf(" {", StringComparison.Ordinal);
            var end = brace >= 0 ? brace : whole.Text.IndexOf(" # ", StringComparison.Ordinal);
            var line = end >= 0 ? whole with { Text = whole.Text[..end] } : whole;
            separator ??= SeparatorOf(line);
            var cells = separator == ' ' || (separator == '\t' && !line.Text.Contains('\t'))
                ? line.Words()
                : line.Text.Split(separator.Value,
                    StringSplitOptions.TrimEntries | (separator == '\t' ? StringSplitOptions.RemoveEmptyEntries : 0));
            yield return new Row(line.Number, brace >= 0 ? [.. cells, whole.Text[(brace + 1)..]] : cells);
        }
    }

    public static char SeparatorOf(InputFile file) => file.Lines().Where(IsData).Select(SeparatorOf).FirstOrDefault();

    /// <summary>The comment just above a row, cut into names, as in "# from to cost" or "# x, y".</summary>
    public static Row? CommentAbove(InputFile file, Row row) =>
        file.Lines().TakeWhile(line => line.Number < row.Line).LastOrDefault() is { Text: not null } comment
        && comment.Text.TrimStart('#', '%') is var text
            ? new Row(comment.Number, text.Split([',', ';', '\t'], StringSplitOptions.TrimEntries) is var names
                && names.Length == row.Cells.Length ? names : text.Words())
            : null;

    private static bool IsData(Line line) => line.Text[0] is not ('#' or '%');

    /// <summary>Rocketfuel's names hold commas, so those part values only where nothing else does.</summary>
    private static char SeparatorOf(Line line) =>
        line.Text.Contains('\t') ? '\t'
        : line.Words() is var words && words.Length > 1 && words[0][^1] is not (',' or ';') ? ' '
        : line.Text.Contains(';') ? ';'
        : ',';
}
