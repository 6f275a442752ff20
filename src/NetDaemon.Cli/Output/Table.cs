namespace NetDaemon.Cli.Output;

internal static class Table
{
    public static void Print(string[] header, IEnumerable<string[]> rows) => Text.PrintLines(Lines(header, rows));

    public static IEnumerable<string> Lines(string[] header, IEnumerable<string[]> rows)
    {
        string[][] all = [header, .. rows];
        var widths = header.Select((_, column) => all.Max(row => row[column].Length)).ToArray();
        return all.Select(row =>
            string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
    }
}
