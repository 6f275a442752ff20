using System.Globalization;
using System.Xml;
using static NetDaemon.Formats.Writers.XmlOutput;

namespace NetDaemon.Formats.Writers;

/// <summary>The foot of a picture: a scale bar where it is a map, and what its marks mean.</summary>
internal sealed class SvgLegend(Canvas canvas, string ink)
{
    private const double Left = 20;
    private const double RowHeight = 18;

    private readonly List<(string Shape, string Fill, string Stroke, double Thickness, string Text)> _entries = [];

    public double Height => (_entries.Count * RowHeight) + 10;

    public void AddSquare(string text) => _entries.Add(("m8 -5h10v10h-10z", ink, "none", 0, text));

    public void AddDot(string colour, bool isHollow, string text) => _entries.Add(
        ("m9 0a4 4 0 1 0 8 0a4 4 0 1 0 -8 0", isHollow ? "white" : colour, colour, 1.5, text));

    public void AddLine(string colour, double thickness, string text) =>
        _entries.Add(("h26", "none", colour, thickness, text));

    /// <param name="scale">Null where the picture is not a map.</param>
    public void Draw(XmlWriter xml, MapScale? scale)
    {
        xml.Start("g", ("id", "legend"), ("font-size", "12"), ("fill", ink));
        foreach (var (row, (shape, fill, stroke, thickness, text)) in _entries.Index())
        {
            var y = canvas.Height + (row * RowHeight);
            xml.Element("path", null, ("d", $"M{Pixels(Left)} {Pixels(y)}{shape}"), ("fill", fill), ("stroke", stroke),
                ("stroke-width", Pixels(thickness)));
            xml.Element("text", text, ("x", Pixels(Left + 34)), ("y", Pixels(y + 4)));
        }

        xml.WriteEndElement();
        if (scale is not null)
        {
            DrawScaleBar(xml, scale);
        }
    }

    /// <summary>It is 1, 2 or 5 times a power of ten long, and fits 200 pixels.</summary>
    private void DrawScaleBar(XmlWriter xml, MapScale scale)
    {
        var perPixel = scale.DistancePerUnit / canvas.PixelsPerUnit;
        var power = Math.Pow(10, Math.Floor(Math.Log10(200 * perPixel)));
        var length = power * (200 * perPixel / power) switch { >= 5 => 5, >= 2 => 2, _ => 1 };
        var (width, y) = (length / perPixel, canvas.Height - 24);
        xml.Start("g", ("id", "scale"), ("font-size", "12"), ("fill", ink));
        xml.Element("path", null, ("d", $"M{Pixels(Left)} {Pixels(y - 5)}v5h{Pixels(width)}v-5"), ("fill", "none"),
            ("stroke", ink));
        xml.Element("text", string.Create(CultureInfo.InvariantCulture, $"{length:G12} {scale.Unit}"),
            ("x", Pixels(Left + width + 8)), ("y", Pixels(y + 1)));
        xml.WriteEndElement();
    }
}
