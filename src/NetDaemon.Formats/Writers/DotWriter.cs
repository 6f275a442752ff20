using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Writers;

/// <summary>
/// Graphviz's DOT. Users' labels and weights go into tooltips, since as attributes they could steer Graphviz.
/// </summary>
internal static class DotWriter
{
    public static void Write(NetworkView view, TextWriter writer)
    {
        var graph = new AttributedGraph(view);
        var isDirected = graph.Tree is not null || graph.Links.Any(link => link.Directed);
        writer.WriteLine($"{(isDirected ? "digraph" : "graph")} {Id(view.Tree?.Tree ?? view.Network.Name)} {{");
        foreach (var node in graph.Nodes)
        {
            var state = graph.Tree?.Members[node.Id].State;
            var look =
                (state == "root" ? ", shape=box" : "") + (node.Down || state == "waiting" ? ", style=dashed" : "");
            writer.WriteLine($"  {Id(node.Id)} [label={Text(node.Id)}, tooltip={Tooltip(graph.Of(node))}{look}];");
        }

        foreach (var link in graph.Links)
        {
            var look = (isDirected && graph.Tree is null && !link.Directed ? ", dir=none" : "")
                + (link.Down ? ", style=dashed" : "");
            writer.WriteLine($"  {Id(link.A)} {(isDirected ? "->" : "--")} {Id(link.B)} "
                + $"[cost={Id(Numbers.Show(link.Cost))}, tooltip={Tooltip(graph.Of(link))}{look}];");
        }

        writer.WriteLine("}");
    }

    private static string Tooltip(IEnumerable<Property> properties) =>
        Text(string.Join('\n', properties.Select(property => $"{property.Name}: {property.Text}")));

    private static string Id(string text) => $"\"{text.Replace("\\", "\\\\").Replace("\"", "\\\"")}\"";

    // Graphviz expands entities in what it shows.
    private static string Text(string text) =>
        string.Concat(Id(text.Replace("&", "&amp;")).Replace("\n", "\\n")
            .Select(letter => char.IsControl(letter) ? ' ' : letter));
}
