using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.V1;
using NetTopologySuite.Index.HPRtree;

namespace NetDaemon.Formats.Maps;

/// <summary>A link, and the line that it follows.</summary>
/// <param name="MayBeCut">False for a line that names its ends, and so joins nothing else.</param>
internal sealed record Course(LinkEntry Link, Position[] Points, bool MayBeCut);

/// <summary>
/// Cuts lines where others join them, and costs each piece. Lines that merely cross are not joined, nor is a line to
/// a point that it passes between two vertices, unless nothing else connects them.
/// </summary>
internal sealed class Junctions(Ground ground, LineEnds ends, NetworkDraft draft)
{
    private const int SegmentsAtOnce = 16;

    private Dictionary<string, string>? _leaders;

    public void Join(List<Course> courses)
    {
        var cuttable = courses.FindAll(course => course.MayBeCut);
        MakeForks(cuttable);
        var nodes = Ground.IndexOf(
            draft.Sites.Select(site => site.Node).Where(node => cuttable.Count > 0 && node.Position is not null),
            node => node.Position);
        var (pieces, measured) = (new Dictionary<LinkEntry, List<LinkEntry>>(), 0);
        foreach (var course in courses)
        {
            var cuts = course.MayBeCut ? CutsOf(course, nodes) : [];
            measured += course.Link.Cost is null ? cuts.Count + 1 : 0;
            if (cuts.Count > 0)
            {
                pieces[course.Link] = Cut(course, cuts);
            }
            else
            {
                course.Link.Cost ??= ground.Length(course.Points);
            }
        }

        if (pieces.Count > 0)
        {
            var links = draft.Links.SelectMany(link => pieces.GetValueOrDefault(link) ?? [link]).ToList();
            draft.Links.Clear();
            draft.Links.AddRange(links);
            draft.Notes.Add(
                $"Cut {pieces.Count.Counted("line")} at nodes along the way; pieces share cost and delay by length.");
        }

        if (measured > 0)
        {
            var unit = ground.IsSphere ? " in km" : "";
            draft.Notes.Add($"No cost for {measured.Counted("link")}: the line's length{unit} stands in.");
        }
    }

    /// <summary>The same for all the nodes that the lines' ends connect.</summary>
    private string PartOf(string id)
    {
        if (_leaders is null)
        {
            _leaders = [];
            draft.Links.ForEach(link => _leaders[PartOf(link.A)] = PartOf(link.B));
        }

        while (_leaders.GetValueOrDefault(id, id) is var leader && leader != id)
        {
            id = _leaders[id] = _leaders.GetValueOrDefault(leader, leader);
        }

        return id;
    }

    /// <summary>
    /// Makes a node at each shared vertex where lines meet or part, as streets do. Cables between points may share a
    /// trench without being joined, so there it takes lines that nothing else connects.
    /// </summary>
    private void MakeForks(List<Course> courses)
    {
        HashSet<(double, double)> seen = [], repeated = [];
        foreach (var vertex in courses.SelectMany(course => course.Points[1..^1]))
        {
            if (!seen.Add((vertex.X, vertex.Y)))
            {
                repeated.Add((vertex.X, vertex.Y));
            }
        }

        var shared = courses.Where(_ => repeated.Count > 0)
            .SelectMany(course => Enumerable.Range(1, course.Points.Length - 2).Select(index => (course, index)))
            .Where(vertex => vertex.course.Points[vertex.index] is var at && repeated.Contains((at.X, at.Y)))
            .GroupBy(vertex => vertex.course.Points[vertex.index])
            .Where(same => same.Skip(1).Any(vertex => vertex.course != same.First().course)).ToList();
        var taken = Ground.IndexOf(
            draft.Sites.Where(_ => shared.Count > 0).Select(site => site.Node.Position).OfType<Position>(), at => at);
        foreach (var same in shared)
        {
            var ways = same.SelectMany(vertex => vertex.course.Points[(vertex.index - 1)..(vertex.index + 2)]);
            if (ways.Distinct().Count() > 3
                && (!ends.HasPoints || same.DistinctBy(vertex => PartOf(vertex.course.Link.A)).Count() > 1)
                && !taken.Query(ground.Around(same.Key)).Any(at => IsNear(at, same.Key)))
            {
                ends.Make(same.Key, same.First().course.Link.Origin);
            }
        }
    }

    private bool IsNear(Position a, Position b) => ground.Gap(a, b) <= Math.Max(ground.Tolerance, 1e-6);

    private List<CutAt> CutsOf(Course course, HPRtree<Node> index)
    {
        var (link, points, cuts) = (course.Link, course.Points, new List<CutAt>());
        List<Node> near = [];
        for (var segment = 0; segment < points.Length - 1; segment++)
        {
            if (segment % SegmentsAtOnce == 0)
            {
                var stretch = points.AsSpan(segment, Math.Min(SegmentsAtOnce + 1, points.Length - segment));
                near = [.. index.Query(ground.Around(stretch)).Where(node => node.Id != link.A && node.Id != link.B)];
            }

            // A segment over the antimeridian does not run through the longitudes between its ends.
            var (a, b) = (points[segment], points[segment + 1]);
            if (near.Count == 0 || (ground.IsSphere && Math.Abs(a.X - b.X) > 180))
            {
                continue;
            }

            var box = ground.Around(a, b);
            foreach (var node in near.Where(node => box.Intersects(node.Position.X, node.Position.Y)))
            {
                var (at, (share, foot)) = (node.Position, ground.Closest(a, b, node.Position));
                if (IsNear(at, foot) && !IsNear(at, points[0]) && !IsNear(at, points[^1])
                    && (ends.IsMade(node.Id) || IsNear(at, a) || IsNear(at, b) || PartOf(node.Id) != PartOf(link.A)))
                {
                    cuts.Add(new CutAt(node.Id, segment, share, foot, ground.Gap(at, foot)));
                }
            }
        }

        return cuts.Count < 2 ? cuts : [.. cuts.OrderBy(cut => cut.Gap).DistinctBy(cut => cut.Node)
            .OrderBy(cut => (cut.Segment, cut.Share)).ThenBy(cut => cut.Node, StringComparer.Ordinal)];
    }

    private List<LinkEntry> Cut(Course course, List<CutAt> cuts)
    {
        var (link, points) = (course.Link, course.Points);
        CutAt[] stops = [new(link.A, 0, 0, points[0], 0), .. cuts, new(link.B, points.Length - 2, 1, points[^1], 0)];
        var whole = ground.Length(points);
        return [.. stops.Zip(stops.Skip(1)).Select((piece, index) =>
        {
            var (from, to) = piece;
            var length = ground.Length([from.Foot, .. points[(from.Segment + 1)..(to.Segment + 1)], to.Foot]);
            var share = whole > 0 ? length / whole : 1;
            var part = link.Copy();
            (part.A, part.B, part.Cost, part.Delay) =
                (from.Node, to.Node, link.Cost * share ?? length, link.Delay * share);
            part.Id = link.Id is { } id ? $"{id}/{index + 1}" : null;
            return part;
        })];
    }

    /// <param name="Foot">The place on the line that is closest to the node.</param>
    private readonly record struct CutAt(string Node, int Segment, double Share, Position Foot, double Gap);
}
