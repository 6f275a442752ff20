using System.Xml;

namespace NetDaemon.Formats.Writers;

/// <summary>
/// GraphML that NetworkX opens. It refuses a graph with links of both kinds, so such a graph is undirected here, and
/// its directed links say so in an attribute.
/// </summary>
internal static class GraphMlWriter
{
    public static void Write(NetworkView view, TextWriter writer)
    {
        var graph = new AttributedGraph(view);
        using var xml = XmlOutput.Create(writer);
        xml.WriteStartElement("graphml", "http://graphml.graphdrawing.org/xmlns");
        Property[] about = [new("name", view.Network.Name), new("mesh", view.Network.Mesh && view.Tree is null)];
        var graphKeys = DeclareKeys(xml, "graph", [about]);
        var nodeKeys = DeclareKeys(xml, "node", graph.Nodes.Select(node => graph.Of(node)));
        var linkKeys = DeclareKeys(xml, "edge", graph.Links.Select(graph.Of));

        xml.Start("graph", ("edgedefault", graph.Links.Count > 0 && graph.Links.All(link => link.Directed)
            ? "directed"
            : "undirected"));
        WriteData(xml, graphKeys, about);
        foreach (var node in graph.Nodes)
        {
            xml.Start("node", ("id", node.Id));
            WriteData(xml, nodeKeys, graph.Of(node));
            xml.WriteEndElement();
        }

        foreach (var link in graph.Links)
        {
            xml.Start("edge", ("source", link.A), ("target", link.B));
            WriteData(xml, linkKeys, graph.Of(link));
            xml.WriteEndElement();
        }

        xml.WriteEndDocument();
    }

    private static Dictionary<string, string> DeclareKeys(
        XmlWriter xml, string owner, IEnumerable<IEnumerable<Property>> items)
    {
        Dictionary<string, string> keys = [];
        foreach (var (name, value) in AttributedGraph.Distinct(items))
        {
            var type = value switch { double => "double", bool => "boolean", _ => "string" };
            xml.Element("key", null, ("id", keys[name] = $"{owner[0]}{keys.Count}"), ("for", owner),
                ("attr.name", name), ("attr.type", type));
        }

        return keys;
    }

    private static void WriteData(XmlWriter xml, Dictionary<string, string> keys, IEnumerable<Property> properties)
    {
        foreach (var property in properties)
        {
            xml.Element("data", property.Text, ("key", keys[property.Name]));
        }
    }
}
