using System.Xml;
using NetDaemon.Formats.Input;
using NetDaemon.V1;

namespace NetDaemon.Formats.Writers;

/// <summary>KML: a folder of nodes and one of links, with their values as data. Only for the sphere.</summary>
internal static class KmlWriter
{
    private const string Namespace = "http://www.opengis.net/kml/2.2";

    public static void Write(NetworkView view, TextWriter writer)
    {
        var graph = new AttributedGraph(view);
        var positions = graph.Nodes.ToDictionary(node => node.Id, node => node.Position);
        var colours = (graph.Tree?.Gates ?? []).Index()
            .ToDictionary(gate => gate.Item, gate => gate.Index % SvgWriter.Palette.Length);
        using var xml = XmlOutput.Create(writer);
        xml.WriteStartElement("kml", Namespace);
        xml.Start("Document");
        xml.Element("name", view.Tree?.Tree ?? view.Network.Name);
        WriteStyles(xml);
        Within(xml, "Folder", () =>
        {
            xml.Element("name", Folders.Nodes);
            foreach (var node in graph.Nodes)
            {
                WritePlacemark(xml, node.Id, null, [new("id", node.Id), .. graph.Of(node, withPosition: false)],
                    node.Position is { } at ? [[Antimeridian.Wrapped(at)]] : []);
            }
        });
        Within(xml, "Folder", () =>
        {
            xml.Element("name", Folders.Links);
            foreach (var link in graph.Links)
            {
                var colour = graph.Tree?.Members[link.B].Gate is { } gate ? colours[gate] : 0;
                WritePlacemark(xml, link.Id.Length > 0 ? link.Id : $"{link.A} – {link.B}", $"#line{colour}",
                    [new("from", link.A), new("to", link.B), .. graph.Of(link)],
                    (positions[link.A], positions[link.B]) is ({ } a, { } b) ? Antimeridian.Cut(a, b) : []);
            }
        });
        xml.WriteEndDocument();
        xml.Flush();
        writer.Write('\n');
    }

    /// <summary>KML spells a colour backwards, with its opacity first.</summary>
    private static void WriteStyles(XmlWriter xml)
    {
        foreach (var (index, colour) in SvgWriter.Palette.Index())
        {
            xml.Start("Style", ("id", $"line{index}"));
            Within(xml, "LineStyle", () =>
            {
                xml.Element("color", $"ff{colour[5..7]}{colour[3..5]}{colour[1..3]}");
                xml.Element("width", "2");
            });
            xml.WriteEndElement();
        }
    }

    private static void WritePlacemark(XmlWriter xml, string name, string? style, Property[] data, Position[][] parts)
    {
        xml.Start("Placemark");
        xml.Element("name", name);
        if (style is not null)
        {
            xml.Element("styleUrl", style);
        }

        Within(xml, "ExtendedData", () => Array.ForEach(data, property =>
        {
            xml.Start("Data", ("name", property.Name));
            xml.Element("value", property.Text);
            xml.WriteEndElement();
        }));
        Within(xml, parts.Length > 1 ? "MultiGeometry" : null,
            () => Array.ForEach(parts, part => WriteShape(xml, part)));
        xml.WriteEndElement();
    }

    private static void WriteShape(XmlWriter xml, Position[] part) =>
        Within(xml, part.Length > 1 ? "LineString" : "Point", () =>
        {
            // Or a long line would run under the ground.
            if (part.Length > 1)
            {
                xml.Element("tessellate", "1");
            }

            xml.Element("coordinates",
                string.Join(' ', part.Select(at => $"{Numbers.Show(at.X)},{Numbers.Show(at.Y)}")));
        });

    private static void Within(XmlWriter xml, string? element, Action write)
    {
        if (element is null)
        {
            write();
            return;
        }

        xml.Start(element);
        write();
        xml.WriteEndElement();
    }

    /// <summary>These say nothing of what is in them, so they do not load back as labels.</summary>
    internal static class Folders
    {
        public const string Nodes = "Nodes";
        public const string Links = "Links";
    }
}
