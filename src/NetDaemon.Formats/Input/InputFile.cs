using System.Text;

namespace NetDaemon.Formats.Input;

/// <summary>A line that is not blank, without the spaces around it.</summary>
internal readonly record struct Line(int Number, string Text)
{
    public string[] Words() => Text.Words();
}

/// <summary>One file's content, unpacked, and decoded when a reader asks for its text.</summary>
internal sealed class InputFile(string name, byte[] content, Encoding? encoding = null)
{
    public string Name => name;

    /// <summary>Null where it did not come from a folder, and so has no neighbours.</summary>
    public string? Path { get; init; }

    public byte[] Bytes { get; } = Gzip.Unpack(name, content);

    /// <summary>A zip archive, as xlsx and KMZ are, or the container of the older xls.</summary>
    public bool IsArchive => Bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>Every line ends in "\n", whatever it ended in.</summary>
    public string Text => field ??= Decode();

    /// <summary>The first lines that are no comments, trimmed, by which most formats are told.</summary>
    public string Start =>
        field ??= string.Join('\n', Lines().Select(line => line.Text).Where(line => !line.StartsWith('#')).Take(100));

    public JsonInput Json => field ??= new JsonInput(this);

    public string? EncodingWarning { get; private set; }

    public static InputFile Read(string name, Stream stream, Encoding? encoding, string? path = null) =>
        new(name, Gzip.ReadAll(name, stream), encoding) { Path = path };

    public BadFileException Bad(int line, string cause) => new(name, line, cause);

    public Origin At(int line) => new(name, line);

    /// <summary>A count that makes nodes by itself. A few bytes must not be able to fill the memory.</summary>
    public int CountOfNodes(Origin origin, string what, string text) =>
        origin.Count(what, text) is var count && count <= Bytes.Length + 100_000L
            ? count
            : throw origin.Bad($"{what} = {count} is far more nodes than a file of this size can link");

    public IEnumerable<Line> Lines()
    {
        var text = Text;
        for (int start = 0, number = 1; start < text.Length; number++)
        {
            var end = text.IndexOf('\n', start) is >= 0 and var found ? found : text.Length;
            var line = text.AsSpan(start..end).Trim().ToString();
            start = end + 1;
            if (line.Length > 0)
            {
                yield return new Line(number, line);
            }
        }
    }

    private string Decode()
    {
        (var text, EncodingWarning) = TextDecoder.Decode(name, Bytes, encoding);
        return text;
    }
}
