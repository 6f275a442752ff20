namespace NetDaemon.Formats.Input;

/// <summary>How a file's text stands in a message.</summary>
internal static class Wording
{
    private const int LongestQuote = 80;
    private const int LongestList = 30;

    /// <summary>In quotes, on one line, of bounded length, and harmless to a terminal.</summary>
    public static string Quoted(this string text) => $"\"{Printable(text, LongestQuote)}\"";

    public static string Printable(string text, int longest = 300) =>
        string.Concat(
            text.Take(longest).Select(letter => char.IsControl(letter) ? $"\\u{(int)letter:x4}" : $"{letter}"))
        + (text.Length > longest ? "…" : "");

    public static string[] Words(this string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    public static string OnOneLine(this string text) => string.Join(' ', text.Words());

    public static string Listed(this IEnumerable<string> texts) =>
        string.Join(
            ", ", texts.Take(LongestList + 1).Select((text, index) => index < LongestList ? text.Quoted() : "…"));

    /// <summary>As it would be typed after a flag.</summary>
    public static string AsArgument(this string text) =>
        text.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '-' or '.') ? text : text.Quoted();

    public static string WithArticle(this string noun) => $"{("aeiou".Contains(noun[0]) ? "an" : "a")} {noun}";

    public static string Counted(this int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";
}
