using System.Globalization;
using System.Xml;
using NetDaemon.Formats.Input;
using NetDaemon.V1;

namespace NetDaemon.Formats.Writers;

/// <summary>
/// A picture. A tree has a colour for each cluster, squares for roots and red rings for nodes that wait.
/// </summary>
internal sealed class SvgWriter
{
    private const int MostNames = 400;
    private const int MostTooltips = 20_000;
    private const string Ink = "#1f2933";
    private const string Plain = "#52708f";
    private const string Faint = "#d3d9e0";
    private const string Alarm = "#d62728";

    private static readonly string[] Palette =
        ["#1f77b4", "#ee7f0e", "#2ca02c", "#9467bd", "#8c564b", "#d95fb2", "#17a2b2", "#a5a51c", "#393b79", "#00695c"];

    private readonly NetworkView _view;
    private readonly XmlWriter _xml;
    private readonly AttributedGraph _graph;
    private readonly Canvas _canvas;
    private readonly Dictionary<TreeFigures.Member, string> _colours;

    private SvgWriter(NetworkView view, XmlWriter xml)
    {
        (_view, _xml, _graph) = (view, xml, new AttributedGraph(view));
        var roots = _graph.Nodes.Where(node => StateOf(node) == "root").Select(node => node.Id);
        _canvas = new Canvas(Layout.Of(view, roots, _graph.Links));

        // In the order in which they stand round their root, so that neighbours differ.
        _colours = (_graph.Tree?.Gates ?? []).OrderBy(gate => gate.Parent!.Node.Id, StringComparer.Ordinal)
            .ThenBy(Bearing)
            .Select((gate, index) => (gate, Palette[index % Palette.Length])).ToDictionary();
    }

    public static void Write(NetworkView view, TextWriter writer)
    {
        using var xml = XmlOutput.Create(writer);
        new SvgWriter(view, xml).Draw();
    }

    private static string Pixels(double value) => value.ToString("0.#", CultureInfo.InvariantCulture);

    private double Bearing(TreeFigures.Member gate) =>
        Math.Atan2(_canvas[gate.Node.Id].Y - _canvas[gate.Parent!.Node.Id].Y,
            _canvas[gate.Node.Id].X - _canvas[gate.Parent.Node.Id].X);

    private string? StateOf(Node node) =>
        _graph.Tree is null ? null : _graph.Tree.Members.GetValueOrDefault(node.Id)?.State ?? "unused";

    private string ColourOf(string id) => _graph.Tree?.Members[id].Gate is { } gate ? _colours[gate] : Plain;

    private void Draw()
    {
        var (width, height, nodes) = (Pixels(_canvas.Width), Pixels(_canvas.Height), _view.Nodes.ToList());
        _xml.WriteStartElement("svg", "http://www.w3.org/2000/svg");
        _xml.Attributes(("width", width), ("height", height), ("viewBox", $"0 0 {width} {height}"),
            ("font-family", "DejaVu Sans, Verdana, sans-serif"));
        _xml.Element("rect", null, ("width", "100%"), ("height", "100%"), ("fill", "white"));
        _xml.Element("text", _view.Network.Name + (_view.Tree is { } tree ? $": {tree.Tree}" : ""), ("x", "20"),
            ("y", "30"), ("font-size", "18"), ("fill", Ink));
        _xml.Element("text", Caption(nodes.Count), ("x", "20"), ("y", "50"), ("font-size", "12"), ("fill", Plain));

        // Behind a tree, the links that it does not use, unless they would only be a blur.
        if (_graph.Tree is not null && _view.Links.Count() <= 5 * nodes.Count)
        {
            DrawLinks(_view.Links, _ => Faint, _canvas.Radius / 5, withTooltips: false);
        }

        DrawLinks(_graph.Links, link => ColourOf(link.B), _canvas.Radius / (_graph.Tree is null ? 4 : 2.5),
            _graph.Links.Count <= MostTooltips);
        foreach (var node in nodes.OrderBy(node => StateOf(node) == "root"))
        {
            DrawNode(node, nodes.Count <= MostTooltips);
        }

        DrawNames(
            [.. _graph.Nodes.Where(node => _graph.Nodes.Count <= MostNames || StateOf(node) == "root")
                .Take(MostNames)]);
        _xml.WriteEndDocument();
    }

    private string Caption(int nodes) => _view.Tree?.Summary is { } summary
        ? string.Create(CultureInfo.InvariantCulture,
            $"cost {summary.Cost:0.###}, {summary.Attached} attached, {summary.Unattached} waiting")
            + (_view.Tree.Spec is { } spec && TreeTraits.Of(spec).HasClusters
                ? $", {_colours.Count.Counted("cluster")}"
                : "")
        : $"{nodes.Counted("node")}, {_graph.Links.Count.Counted("link")}{(_view.Network.Mesh ? ", a mesh" : "")}";

    private void DrawLinks(IEnumerable<Link> links, Func<Link, string> colourOf, double thickness, bool withTooltips)
    {
        _xml.Start("g", ("stroke-width", Pixels(Math.Max(thickness, 0.3))), ("stroke-linecap", "round"));
        foreach (var link in links)
        {
            var (a, b) = (_canvas[link.A], _canvas[link.B]);
            _xml.Start("line", ("x1", Pixels(a.X)), ("y1", Pixels(a.Y)), ("x2", Pixels(b.X)), ("y2", Pixels(b.Y)),
                ("stroke", link.Down ? Alarm : colourOf(link)), ("stroke-dasharray", link.Down ? "4 4" : null));
            End($"{link.A} {(link.Directed ? "→" : "–")} {link.B}", withTooltips ? _graph.Of(link) : null);
        }

        _xml.WriteEndElement();
    }

    private void DrawNode(Node node, bool withTooltip)
    {
        var ((x, y), state, radius) = (_canvas[node.Id], StateOf(node), _canvas.Radius);
        if (state == "root")
        {
            _xml.Start(
                "rect", ("x", Pixels(x - 7)), ("y", Pixels(y - 7)), ("width", "14"), ("height", "14"), ("fill", Ink));
        }
        else
        {
            // A node whose position is unknown is hollow, so that its place is not taken for a fact.
            var colour = node.Down || state == "waiting" ? Alarm : state == "unused" ? Faint : ColourOf(node.Id);
            var isHollow = colour == Alarm || node.Position is null;
            _xml.Start("circle", ("cx", Pixels(x)), ("cy", Pixels(y)),
                ("r", Pixels(state == "unused" ? radius * 0.6 : radius)),
                ("fill", isHollow ? "white" : colour), ("stroke", isHollow ? colour : null),
                ("stroke-width", isHollow ? Pixels(radius / 3) : null));
        }

        End(node.Id, withTooltip && state != "unused" ? _graph.Of(node) : null);
    }

    private void DrawNames(List<Node> nodes)
    {
        nodes.ForEach(node => _canvas.KeepClear(node.Id));
        _xml.Start(
            "g", ("font-size", Pixels(Canvas.FontSize)), ("fill", Ink), ("stroke", "white"), ("stroke-width", "3"),
            ("stroke-linejoin", "round"), ("paint-order", "stroke"), ("pointer-events", "none"));
        foreach (var node in nodes.OrderBy(node => StateOf(node) != "root"))
        {
            if (_canvas.RoomForName(node.Id) is var (x, y))
            {
                _xml.Element("text", node.Id, ("x", Pixels(x)), ("y", Pixels(y)));
            }
        }

        _xml.WriteEndElement();
    }

    /// <summary>Ends a shape, with what a pointer over it shows.</summary>
    private void End(string name, IEnumerable<Property>? tooltip)
    {
        if (tooltip is not null)
        {
            _xml.Element("title",
                string.Join('\n', tooltip.Select(property => $"{property.Name}: {property.Text}").Prepend(name)));
        }

        _xml.WriteEndElement();
    }
}
