using System.Text;

namespace NetDaemon.Formats;

internal static class TextFile
{
    // UTF-32's mark begins with UTF-16's, so it is tried first.
    private static readonly Encoding[] Marked =
    [
        new UTF32Encoding(bigEndian: false, byteOrderMark: true, throwOnInvalidCharacters: true),
        new UTF32Encoding(bigEndian: true, byteOrderMark: true, throwOnInvalidCharacters: true),
        new UnicodeEncoding(bigEndian: false, byteOrderMark: true, throwOnInvalidBytes: true),
        new UnicodeEncoding(bigEndian: true, byteOrderMark: true, throwOnInvalidBytes: true),
        new UTF8Encoding(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true),
    ];

    /// <summary>Decodes a file by its byte-order mark, or else as UTF-8. A code page would be a guess, and is refused.</summary>
    public static string Decode(string file, byte[] bytes)
    {
        var encoding = Array.Find(Marked, marked => bytes.AsSpan().StartsWith(marked.Preamble));
        var start = encoding?.Preamble.Length ?? 0;
        try
        {
            var text = (encoding ?? Marked[^1]).GetString(bytes.AsSpan(start));
            return text.IndexOf('\0') is >= 0 and var nul
                ? throw new BadFileException(file, text.AsSpan(0, nul).Count('\n') + 1, "this is not UTF-8 text; save it as CSV in UTF-8")
                : text;
        }
        catch (DecoderFallbackException error)
        {
            var line = bytes.AsSpan(0, Math.Clamp(start + error.Index, 0, bytes.Length)).Count((byte)'\n') + 1;
            throw new BadFileException(file, line,
                $"the byte 0x{Convert.ToHexString(error.BytesUnknown ?? [])} is not valid text here; save the file in UTF-8");
        }
    }
}
