using System.Globalization;
using System.Xml;
using NetDaemon.Formats.Input;
using NetDaemon.V1;
using static NetDaemon.Formats.Writers.XmlOutput;

namespace NetDaemon.Formats.Writers;

/// <summary>
/// A picture. A tree has a colour for each cluster or type of cable, squares for roots and red rings for nodes that
/// wait.
/// </summary>
internal sealed class SvgWriter
{
    private const int MostNames = 400;
    private const int MostTooltips = 20_000;
    private const string Ink = "#1f2933";
    private const string Plain = "#52708f";
    private const string Faint = "#d3d9e0";
    private const string Alarm = "#d62728";

    public static readonly string[] Palette =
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

    private double Bearing(TreeFigures.Member gate) =>
        Math.Atan2(_canvas[gate.Node.Id].Y - _canvas[gate.Parent!.Node.Id].Y,
            _canvas[gate.Node.Id].X - _canvas[gate.Parent.Node.Id].X);

    private string? StateOf(Node node) =>
        _graph.Tree is null ? null : _graph.Tree.Members.GetValueOrDefault(node.Id)?.State ?? "unused";

    private string ColourOf(string id) =>
        _graph.Schedule is null && _graph.Tree?.Members[id].Gate is { } gate ? _colours[gate] : Plain;

    private (string Colour, double Thickness) LookOf(CableType type)
    {
        var types = _graph.Schedule!.Types;
        var rank = types.Index().First(one => one.Item == type).Index;
        return (Palette[rank % Palette.Length], _canvas.Radius * (0.3 + (0.7 * rank / Math.Max(types.Count - 1, 2))));
    }

    private SvgLegend Legend(List<Node> nodes, bool showsUnusedLinks)
    {
        var (legend, states) = (new SvgLegend(_canvas, Ink), nodes.Select(StateOf).ToHashSet());
        if (states.Contains("root"))
        {
            legend.AddSquare("root");
        }

        (bool IsShown, string Colour, bool IsHollow, string Text)[] dots =
        [
            (true, Plain, false, "node"),
            (nodes.Exists(node => node.Position is null), Plain, true, "node without a position"),
            (states.Contains("waiting") || nodes.Exists(node => node.Down), Alarm, true, "node that waits or is down"),
            (states.Contains("unused"), Faint, false, "node outside the tree"),
        ];
        Array.ForEach([.. dots.Where(dot => dot.IsShown)], dot => legend.AddDot(dot.Colour, dot.IsHollow, dot.Text));
        foreach (var (type, total) in _graph.Schedule?.Types.Zip(_graph.Schedule.Totals()) ?? [])
        {
            legend.AddLine(LookOf(type).Colour, LookOf(type).Thickness, string.Create(CultureInfo.InvariantCulture,
                $"{type.Name}, up to {type.Capacity}: {total.Links.Counted("link")}, length {total.Length:0.###}"));
        }

        (bool IsShown, string Colour, string Text)[] lines =
        [
            (_graph.Schedule is null && _graph.Links.Count > 0, _graph.Tree is null ? Plain : Palette[0],
                _graph.Tree is null ? "link" : "link, with one colour for each branch of a root"),
            (showsUnusedLinks && _view.Links.Any(), Faint, "link outside the tree"),
            (_view.Links.Any(link => link.Down), Alarm, "link that is down"),
        ];
        Array.ForEach([.. lines.Where(line => line.IsShown)], line => legend.AddLine(line.Colour, 2, line.Text));
        return legend;
    }

    private void Draw()
    {
        var nodes = _view.Nodes.ToList();

        // Behind a tree go the links that it does not use, unless they would only be a blur.
        var showsUnusedLinks = _graph.Tree is not null && _view.Links.Count() <= 5 * nodes.Count;
        var legend = Legend(nodes, showsUnusedLinks);
        var (width, height) = (Pixels(_canvas.Width), Pixels(_canvas.Height + legend.Height));
        _xml.WriteStartElement("svg", "http://www.w3.org/2000/svg");
        _xml.Attributes(("width", width), ("height", height), ("viewBox", $"0 0 {width} {height}"),
            ("font-family", "DejaVu Sans, Verdana, sans-serif"));
        _xml.Element("rect", null, ("width", "100%"), ("height", "100%"), ("fill", "white"));
        _xml.Element("text", _view.Network.Name + (_view.Tree is { } tree ? $": {tree.Tree}" : ""), ("x", "20"),
            ("y", "30"), ("font-size", "18"), ("fill", Ink));
        _xml.Element("text", Caption(nodes.Count), ("x", "20"), ("y", "50"), ("font-size", "12"), ("fill", Plain));
        if (showsUnusedLinks)
        {
            DrawLinks(_view.Links, _ => Faint, _canvas.Radius / 5, withTooltips: false);
        }

        foreach (var links in _graph.Links.GroupBy(link => _graph.Schedule?.TypeOf(_graph.Tree!.Members[link.B])))
        {
            var (colour, thickness) = links.Key is { } type
                ? LookOf(type)
                : (null, _canvas.Radius / (_graph.Tree is null ? 4 : 2.5));
            DrawLinks(links, link => colour ?? ColourOf(link.B), thickness, _graph.Links.Count <= MostTooltips);
        }

        foreach (var node in nodes.OrderBy(node => StateOf(node) == "root"))
        {
            DrawNode(node, nodes.Count <= MostTooltips);
        }

        DrawNames(
            [.. _graph.Nodes.Where(node => _graph.Nodes.Count <= MostNames || StateOf(node) == "root")
                .Take(MostNames)]);
        legend.Draw(_xml, Layout.ScaleOf(_view));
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
