using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace NetDaemon.Formats.Input;

/// <summary>
/// Decodes by the byte-order mark, else by the user's word, else by an XML declaration, else as UTF-8. What is none of
/// these is taken for Windows-1252, with a warning, if it then reads like Western text.
/// </summary>
internal static partial class TextDecoder
{
    // UTF-32's mark begins with UTF-16's, so it is tried first.
    private static readonly Encoding[] Marked =
        [Encoding.UTF32, new UTF32Encoding(bigEndian: true, byteOrderMark: true), Encoding.Unicode,
            Encoding.BigEndianUnicode, Encoding.UTF8];

    /// <summary>An encoding by its name or its code page's number; null where there is none.</summary>
    public static Encoding? Named(string name)
    {
        KnowCodePages();
        try
        {
            return int.TryParse(
                name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name, out var page)
                    ? Encoding.GetEncoding(page)
                    : Encoding.GetEncoding(name.Equals("utf8", StringComparison.OrdinalIgnoreCase) ? "utf-8" : name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    public static void KnowCodePages() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static (string Text, string? Warning) Decode(string file, ReadOnlySpan<byte> bytes, Encoding? given)
    {
        foreach (var marked in Marked)
        {
            if (bytes.StartsWith(marked.Preamble))
            {
                return (Strictly(file, bytes[marked.Preamble.Length..], marked), null);
            }
        }

        var encoding = given ?? bytes switch
        {
            [> 0, 0, > 0, 0, ..] => Encoding.Unicode,
            [0, > 0, 0, > 0, ..] => Encoding.BigEndianUnicode,
            _ => Declared(file, bytes),
        };
        return encoding is null && !Utf8.IsValid(bytes) && AsWestern(file, bytes) is { } western
            ? western
            : (Strictly(file, bytes, encoding ?? Encoding.UTF8), null);
    }

    private static Encoding? Declared(string file, ReadOnlySpan<byte> bytes) =>
        XmlDeclaration().Match(
            Encoding.Latin1.GetString(bytes[..Math.Min(bytes.Length, 200)])) is { Success: true } match
        && match.Groups[1].Value is var name
        && !name.StartsWith("utf-16", StringComparison.OrdinalIgnoreCase) // If it were, this could not be read.
            ? Named(name) ?? throw new BadFileException(file, 1, $"the encoding {name.Quoted()} is not known")
            : null;

    private static (string, string)? AsWestern(string file, ReadOnlySpan<byte> bytes)
    {
        var text = WithPlainLineEnds(Named("windows-1252")!.GetString(bytes));
        if (NotWestern().IsMatch(text))
        {
            return null;
        }

        var at = text.AsSpan().IndexOfAnyExceptInRange('\0', '\x7f');
        return (text,
            $"{new Origin(file, LineAt(text, at))}: this is not UTF-8, and is read as Windows-1252, which gives "
            + $"{LineAround(text, at).Quoted()}; if that is wrong, give --encoding");
    }

    private static string Strictly(string file, ReadOnlySpan<byte> bytes, Encoding encoding)
    {
        // What cannot be decoded becomes a noncharacter, which no text holds, and is then easy to find.
        var marking = Encoding.GetEncoding(
            encoding.CodePage, EncoderFallback.ExceptionFallback, new DecoderReplacementFallback("\uffff"));
        var text = WithPlainLineEnds(marking.GetString(bytes));
        return text.AsSpan().IndexOfAny('\0', '\uffff') is >= 0 and var at
            ? throw new BadFileException(file, LineAt(text, at),
                $"{LineAround(text, at).Replace('\uffff', '\ufffd').Quoted()} is not {encoding.WebName} text; "
                + "save the file in UTF-8, or name its encoding, as in --encoding windows-1250")
            : text;
    }

    // DOS ended a file with Ctrl+Z.
    private static string WithPlainLineEnds(string text) =>
        text.Replace("\r\n", "\n").Replace('\r', '\n').TrimEnd('\x1a');

    private static int LineAt(string text, int at) => text.AsSpan(0, at).Count('\n') + 1;

    private static string LineAround(string text, int at)
    {
        var start = Math.Max(text.AsSpan(0, at).LastIndexOf('\n') + 1, at - 40);
        return text.IndexOf('\n', at) is >= 0 and var end ? text[start..end] : text[start..];
    }

    [GeneratedRegex("""\A\s*<\?xml[^>]*encoding\s*=\s*["']([^"']*)""")]
    private static partial Regex XmlDeclaration();

    // A sign that Western text lacks or never has within a word, a run of accents, or a letter in UTF-8.
    [GeneratedRegex(
        @"[^\x01-\x7fÀ-ÿŠšŽžŒœ€£°²³µºª§©®«»·½¿¡‘’‚“”„–—…•™\xa0]"
        + @"|[£³¿][a-zà-ÿ]|[À-ÿ]{4}|\b[À-ÿ]{3}\b|[ÂÃ][^\x00-\x7fÀ-ÿ]")]
    private static partial Regex NotWestern();
}
