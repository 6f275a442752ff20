using System.Globalization;
using NetDaemon.Algorithms.Spatial;
using NetDaemon.Formats.Input;
using NetDaemon.V1;

namespace NetDaemon.Formats.Writers;

internal readonly record struct Spot(double X, double Y);

/// <summary>How far one unit of a layout is on the ground.</summary>
internal sealed record MapScale(double DistancePerUnit, string Unit);

/// <summary>Where each node is drawn: as on a map where most have a position, and else in rings round a root.</summary>
internal static class Layout
{
    /// <summary>In any unit, with y upwards.</summary>
    public static Dictionary<string, Spot> Of(NetworkView view, IEnumerable<string> roots, IEnumerable<Link> links)
    {
        var nodes = view.Nodes.ToList();
        var neighbours = links.SelectMany(link => new[] { (From: link.A, To: link.B), (From: link.B, To: link.A) })
            .ToLookup(arc => arc.From, arc => arc.To);
        var placed = nodes.FindAll(node => node.Position is not null);
        if (ScaleOf(view) is null)
        {
            return Rings([.. roots, .. nodes.Select(node => node.Id).OrderByDescending(id => neighbours[id].Count())],
                neighbours);
        }

        var spots = view.IsOnSphere
            ? Projected(placed)
            : placed.ToDictionary(node => node.Id, node => new Spot(node.Position.X, node.Position.Y));
        PlaceTheRest(nodes, spots, neighbours);
        return spots;
    }

    /// <summary>Null where the nodes are drawn in rings.</summary>
    public static MapScale? ScaleOf(NetworkView view)
    {
        var positions = view.Nodes.Select(node => node.Position).OfType<Position>().ToList();
        if (positions.Count * 4 < view.Nodes.Count() || positions.DistinctBy(at => (at.X, at.Y)).Count() < 2)
        {
            return null;
        }

        var (south, north) = (positions.Min(at => at.Y), positions.Max(at => at.Y));
        var where = string.Create(CultureInfo.InvariantCulture, $" at latitude {(south + north) / 2:0}°");
        return view.IsOnSphere
            ? new MapScale(Metric.EarthRadiusKm * Math.PI / 180, north - south > 2 ? $"km{where}" : "km")
            : new MapScale(1, "in the coordinates' unit");
    }

    /// <summary>True to scale at the middle latitude, and cut open at the widest gap between longitudes.</summary>
    private static Dictionary<string, Spot> Projected(List<Node> nodes)
    {
        static double Eastwards(double degrees) => ((degrees % 360) + 360) % 360;
        var longitudes = nodes.Select(node => Eastwards(node.Position.X + 180)).Order().ToList();
        var (gap, west) = longitudes.Select(
            (longitude, index) => (Eastwards(longitude - longitudes[index > 0 ? index - 1 : ^1]), longitude)).Max();
        var middle = (nodes.Min(node => node.Position.Y) + nodes.Max(node => node.Position.Y)) / 2;
        return nodes.ToDictionary(node => node.Id, node => new Spot(
            Eastwards(Eastwards(node.Position.X + 180) - (gap > 60 ? west : 0)) * double.CosPi(middle / 180),
            node.Position.Y));
    }

    /// <summary>Beside their neighbours; those that have none go in rows below.</summary>
    private static void PlaceTheRest(
        List<Node> nodes, Dictionary<string, Spot> spots, ILookup<string, string> neighbours)
    {
        const double GoldenAngle = 2.39996;
        var (left, bottom) = (spots.Values.Min(spot => spot.X), spots.Values.Min(spot => spot.Y));
        var step = Math.Max(spots.Values.Max(spot => spot.X) - left, spots.Values.Max(spot => spot.Y) - bottom) / 40;
        for (var pending = new Queue<string>(spots.Keys); pending.TryDequeue(out var known);)
        {
            foreach (var id in neighbours[known].Where(id => !spots.ContainsKey(id)))
            {
                var near = neighbours[id].Where(spots.ContainsKey).Select(other => spots[other]).ToList();
                var (sine, cosine) = Math.SinCos(spots.Count * GoldenAngle);
                spots[id] = new Spot(
                    near.Average(spot => spot.X) + (step * cosine), near.Average(spot => spot.Y) + (step * sine));
                pending.Enqueue(id);
            }
        }

        foreach (var (index, node) in nodes.Where(node => !spots.ContainsKey(node.Id)).Index())
        {
            spots[node.Id] = new Spot(left + (index % 20 * 2 * step), bottom - ((2 + (index / 20)) * step));
        }
    }

    /// <summary>
    /// A breadth-first forest, in which each subtree gets a sector as wide as its share of the leaves.
    /// </summary>
    private static Dictionary<string, Spot> Rings(List<string> starts, ILookup<string, string> neighbours)
    {
        List<(string Id, int Parent, int Depth)> order = [("", -1, 0)];
        var (seen, next) = (new HashSet<string>(), 1);
        foreach (var start in starts.Where(seen.Add))
        {
            for (order.Add((start, 0, 1)); next < order.Count; next++)
            {
                order.AddRange(
                    [.. neighbours[order[next].Id].Where(seen.Add).Select(id => (id, next, order[next].Depth + 1))]);
            }
        }

        var (leaves, taken) = (new double[order.Count], new double[order.Count]);
        for (var index = order.Count - 1; index > 0; index--)
        {
            leaves[order[index].Parent] += leaves[index] = Math.Max(leaves[index], 1);
        }

        var centreDepth = order.Count(one => one.Parent == 0) == 1 ? 1 : 0;
        Dictionary<string, Spot> spots = [];
        foreach (var (index, (id, parent, depth)) in order.Index().Skip(1))
        {
            taken[index] = taken[parent];
            taken[parent] += leaves[index];
            var (sine, cosine) = double.SinCosPi(2 * (taken[index] + (leaves[index] / 2)) / leaves[0]);
            spots[id] = new Spot((depth - centreDepth) * cosine, (depth - centreDepth) * sine);
        }

        return spots;
    }
}
