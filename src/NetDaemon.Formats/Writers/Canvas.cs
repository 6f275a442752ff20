namespace NetDaemon.Formats.Writers;

/// <summary>Fits a layout to a picture, with the same scale both ways, and finds room for the nodes' names.</summary>
internal sealed class Canvas
{
    public const double FontSize = 11;

    private const double Side = 900;
    private const double Margin = 60;
    private const double Heading = 40;
    private const double LeastWidth = 620;

    private readonly Dictionary<string, Spot> _spots;
    private readonly List<(double Left, double Top, double Right, double Bottom)> _taken = [];

    public Canvas(Dictionary<string, Spot> layout)
    {
        var all = layout.Values.DefaultIfEmpty();
        var (left, top) = (all.Min(spot => spot.X), all.Max(spot => spot.Y));
        var (wide, high) = (all.Max(spot => spot.X) - left, top - all.Min(spot => spot.Y));
        var span = Math.Max(wide, high) is > 0 and var longer ? longer : 1;
        (Width, Height) =
            (Math.Max((wide / span * Side) + (2 * Margin), LeastWidth), (high / span * Side) + (2 * Margin) + Heading);
        var indent = (Width - (wide / span * Side)) / 2;
        _spots = layout.ToDictionary(node => node.Key, node =>
            new Spot(indent + ((node.Value.X - left) / span * Side),
                Heading + Margin + ((top - node.Value.Y) / span * Side)));
        PixelsPerUnit = Side / span;
        Radius = Math.Clamp(Side / 6 / Math.Sqrt(Math.Max(layout.Count, 1)), 0.5, 5);
    }

    public double Width { get; }

    public double Height { get; }

    public double PixelsPerUnit { get; }

    /// <summary>Of a node's dot.</summary>
    public double Radius { get; }

    public Spot this[string id] => _spots[id];

    public void KeepClear(string id) =>
        _taken.Add((this[id].X - Radius, this[id].Y - Radius, this[id].X + Radius, this[id].Y + Radius));

    /// <summary>Where a node's name can start without covering another; null where it cannot.</summary>
    public Spot? RoomForName(string id)
    {
        var ((x, y), width, gap) = (this[id], id.Length * FontSize * 0.62, Radius + 4);
        Spot[] corners =
            [new(x + gap, y - (FontSize / 2)), new(x - gap - width, y - (FontSize / 2)),
                new(x - (width / 2), y - gap - FontSize), new(x - (width / 2), y + gap)];
        foreach (var (left, top) in corners.Where(corner => corner.X >= 0 && corner.X + width <= Width))
        {
            if (!_taken.Exists(
                box => left < box.Right && box.Left < left + width && top < box.Bottom && box.Top < top + FontSize))
            {
                _taken.Add((left, top, left + width, top + FontSize));
                return new Spot(left, top + (FontSize * 0.85));
            }
        }

        return null;
    }
}
