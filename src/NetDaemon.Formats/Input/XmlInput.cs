using System.Text;
using System.Xml;

namespace NetDaemon.Formats.Input;

/// <summary>Walks an XML file. Its DTD is skipped unread, so no entity is ever fetched or expanded.</summary>
internal sealed class XmlInput : IDisposable
{
    private const int Deepest = 200;

    private static readonly XmlReaderSettings Settings =
        new() { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };

    private readonly InputFile _file;
    private readonly XmlReader _reader;
    private readonly List<(string Name, int Line)> _open = [];
    private readonly StringBuilder _text = new();
    private readonly int _skippedLines;
    private bool _isEmptyElement;

    public XmlInput(InputFile file)
    {
        // Space before the declaration is not allowed, and is common. The lines that it takes are still counted.
        var text = file.Text.TrimStart();
        _skippedLines = file.Text.AsSpan(0, file.Text.Length - text.Length).Count('\n');

        // KML often uses these prefixes without declaring them.
        var prefixes = new XmlNamespaceManager(new NameTable());
        Array.ForEach(["xsi", "gx", "atom"], prefix => prefixes.AddNamespace(prefix, prefix));
        var context = new XmlParserContext(null, prefixes, null, XmlSpace.None);
        (_file, _reader) = (file, XmlReader.Create(new StringReader(text), Settings, context));
    }

    /// <summary>
    /// Whether this is an element's start, where it has attributes, or its end, where it has its text.
    /// </summary>
    public bool IsStart { get; private set; }

    public string Name => _open[^1].Name;

    public string Parent => _open.Count > 1 ? _open[^2].Name : "";

    /// <summary>Where the element starts.</summary>
    public int Line => _open[^1].Line;

    /// <summary>The text between the previous tag and this one.</summary>
    public string Text => _text.ToString();

    public static (string Name, int Line) RootOf(InputFile file)
    {
        using var xml = new XmlInput(file);
        xml.Next();
        return (xml.Name, xml.Line);
    }

    public string? Attribute(string name) => _reader.GetAttribute(name);

    public string Required(string name) => Attribute(name) ?? throw Bad($"<{Name}> lacks the attribute \"{name}\"");

    public BadFileException Bad(string cause) => _file.Bad(Line, cause);

    /// <summary>Moves to the next start or end of an element.</summary>
    public bool Next()
    {
        _text.Clear();
        if (!IsStart && _open.Count > 0)
        {
            _open.RemoveAt(_open.Count - 1);
        }

        if (IsStart && _isEmptyElement)
        {
            IsStart = false;
            return true;
        }

        try
        {
            return ReadToTag();
        }
        catch (XmlException error)
        {
            throw _file.Bad(Math.Max(error.LineNumber, 1) + _skippedLines,
                $"this is not well-formed XML: {Wording.Printable(error.Message)}");
        }
    }

    public void Dispose() => _reader.Dispose();

    private bool ReadToTag()
    {
        while (_reader.Read())
        {
            switch (_reader.NodeType)
            {
                case XmlNodeType.Element:
                    _open.Add((_reader.LocalName, ((IXmlLineInfo)_reader).LineNumber + _skippedLines));
                    (IsStart, _isEmptyElement) = (true, _reader.IsEmptyElement);
                    return _open.Count <= Deepest ? true : throw Bad($"elements are nested more than {Deepest} deep");
                case XmlNodeType.EndElement:
                    IsStart = false;
                    return true;
                case XmlNodeType.Text or XmlNodeType.CDATA or XmlNodeType.Whitespace
                    or XmlNodeType.SignificantWhitespace:
                    _text.Append(_reader.Value);
                    break;
            }
        }

        return false;
    }
}
