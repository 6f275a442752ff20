using System.Globalization;
using System.Text;
using System.Xml;

namespace NetDaemon.Formats.Writers;

internal static class XmlOutput
{
    public static XmlWriter Create(TextWriter writer) => XmlWriter.Create(
        writer, new XmlWriterSettings
        {
            Indent = true,
            NewLineChars = "\n",
            NewLineHandling = NewLineHandling.Entitize
        });

    public static string Pixels(double value) => value.ToString("0.#", CultureInfo.InvariantCulture);

    public static void Start(
        this XmlWriter xml, string name, params ReadOnlySpan<(string Name, string? Value)> attributes)
    {
        xml.WriteStartElement(name);
        xml.Attributes(attributes);
    }

    /// <summary>Those without a value are left out.</summary>
    public static void Attributes(this XmlWriter xml, params ReadOnlySpan<(string Name, string? Value)> attributes)
    {
        foreach (var (name, value) in attributes)
        {
            if (value is not null)
            {
                xml.WriteAttributeString(name, Allowed(value));
            }
        }
    }

    public static void Element(
        this XmlWriter xml, string name, string? text, params ReadOnlySpan<(string, string?)> attributes)
    {
        xml.Start(name, attributes);
        if (text is not null)
        {
            xml.WriteString(Allowed(text));
        }

        xml.WriteEndElement();
    }

    /// <summary>A label may hold control characters, which XML cannot, escaped or not.</summary>
    private static string Allowed(string text) => text.AsSpan().ContainsAnyExceptInRange(' ', '\ud7ff')
        ? string.Concat(text.EnumerateRunes()
            .Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune : Rune.ReplacementChar))
        : text;
}
