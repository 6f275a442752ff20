using System.Xml.Linq;

namespace NetDaemon.LoadTest.Reports;

/// <param name="Name">Empty for a line that is not in the legend.</param>
/// <param name="Style">Classes of the page's style sheet.</param>
internal sealed record Line(string Name, string Style, IReadOnlyList<(double X, double Y)> Points);

/// <summary>A line plot as a figure with inline SVG.</summary>
internal sealed record Plot(string Title, Axis X, Axis Y, IReadOnlyList<Line> Lines)
{
    private const int Width = 480, Height = 230, Left = 62, Right = 24, Top = 10, Bottom = 26;

    public XElement ToFigure() => new(
        "figure",
        new XElement("figcaption", Title),
        new XElement(
            "svg",
            new XAttribute("viewBox", $"0 0 {Width} {Height}"),
            new XAttribute("role", "img"),
            new XAttribute("aria-label", Title),
            Y.Ticks.Select(tick => Path("grid", $"M{Left} {Down(tick)}H{Width - Right}")),
            Y.Ticks.Select(tick => Label("y", Left - 8, Down(tick) + 4, Y.Label(tick))),
            X.Ticks.Select(tick => Label("x", Across(tick), Height - 6, X.Label(tick))),
            Lines.Where(line => line.Points.Count > 0).Select(Draw)),
        Lines.Count < 2 ? null : new XElement(
            "ul", Lines.Where(line => line.Name != "").Select(line => Html.Of("li", line.Style, line.Name))));

    private static XElement Path(string style, string steps) => Html.Of("path", style, new XAttribute("d", steps));

    private static XElement Label(string style, double x, double y, string text) =>
        Html.Of("text", style, new XAttribute("x", x), new XAttribute("y", y), text);

    /// <summary>The first point comes twice, so that a lone one shows as a dot.</summary>
    private XElement Draw(Line line) => Path($"line {line.Style}", "M" + string.Join(
        'L', line.Points.Prepend(line.Points[0]).Select(point => $"{Across(point.X)} {Down(point.Y)}")));

    private double Across(double x) => Math.Round(Left + (X.Share(x) * (Width - Left - Right)), 1);

    private double Down(double y) => Math.Round(Height - Bottom - (Y.Share(y) * (Height - Top - Bottom)), 1);
}
