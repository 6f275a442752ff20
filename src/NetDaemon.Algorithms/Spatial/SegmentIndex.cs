namespace NetDaemon.Algorithms.Spatial;

/// <summary>
/// Finds the links that a link would cross. It is a k-d tree over the links' first ends, balanced as a scapegoat tree,
/// and each cell lists every link that passes through it. So a question costs by the cells up to the first crossing,
/// however long the links are. Exact.
/// </summary>
internal sealed class SegmentIndex(Metric metric)
{
    private const int LeafSize = 12;

    private readonly Cell _root = new(null);
    private Segment[] _segments = [];

    /// <summary>A link that was added. One that has been removed has no length.</summary>
    public ref readonly Segment this[int id] => ref _segments[id];

    /// <param name="id">A small number that no link in the index has.</param>
    public void Add(int id, in Segment segment)
    {
        // A link of no length crosses nothing, and stands for an id that is not in use.
        if (segment.A == segment.B)
        {
            return;
        }

        Arrays.Grow(ref _segments, id + 1);
        _segments[id] = segment;
        Edit(_root, new Part(segment, metric), id, adds: true);
        Cell? toRebuild = null;
        for (var cell = _root; cell is not null; cell = cell.HalfWith(segment.A))
        {
            (cell.Ends, cell.Patience) = (cell.Ends + 1, cell.Patience - 1);
            var isUneven = cell.HalfWith(segment.A) is not { } half || half.Ends > 0.75 * cell.Ends;
            toRebuild ??= cell is { Patience: < 0, Ends: > LeafSize } && isUneven ? cell : null;
        }

        if (toRebuild is not null)
        {
            HashSet<int> ids = [];
            Collect(toRebuild, ids);
            Divide(toRebuild, [.. ids.Select(one => (one, PartIn(toRebuild, _segments[one])))], EndsIn(toRebuild, ids));
        }
    }

    /// <summary>Does nothing for an id that is not in use.</summary>
    public void Remove(int id)
    {
        if (id < _segments.Length && _segments[id] is var segment && segment.A != segment.B)
        {
            Edit(_root, new Part(segment, metric), id, adds: false);
            for (var cell = _root; cell is not null; cell = cell.HalfWith(segment.A))
            {
                cell.Ends--;
            }

            _segments[id] = default;
        }
    }

    /// <summary>A link that crosses this one, as a rule near its first end; -1 for none.</summary>
    /// <param name="counts">Which of the crossing links count; it may be asked twice about one. Default: all.</param>
    public int FirstCrossing(in Segment segment, Func<int, bool>? counts = null) =>
        Search(_root, new Part(segment, metric), counts);

    private int Search(Cell cell, in Part part, Func<int, bool>? counts)
    {
        if (part.IsEmpty)
        {
            return -1;
        }

        if (cell.Before is not null)
        {
            var near = cell.HalfWith(part.Whole.A)!;
            var far = near == cell.Before ? cell.After! : cell.Before;
            return Search(near, part.Within(near), counts) is >= 0 and var found
                ? found
                : Search(far, part.Within(far), counts);
        }

        foreach (var id in cell.Ids)
        {
            if (part.Whole.Crosses(_segments[id], metric) && counts?.Invoke(id) != false)
            {
                return id;
            }
        }

        return -1;
    }

    private static void Edit(Cell cell, in Part part, int id, bool adds)
    {
        if (part.IsEmpty)
        {
            return;
        }

        if (cell.Before is not null)
        {
            Edit(cell.Before, part.Within(cell.Before), id, adds);
            Edit(cell.After!, part.Within(cell.After!), id, adds);
        }
        else if (adds)
        {
            cell.Ids.Add(id);
        }
        else
        {
            cell.Ids.Remove(id);
        }
    }

    private static void Collect(Cell cell, HashSet<int> ids)
    {
        ids.UnionWith(cell.Ids);
        if (cell.Before is not null)
        {
            Collect(cell.Before, ids);
            Collect(cell.After!, ids);
        }
    }

    private Part PartIn(Cell cell, in Segment segment) =>
        cell.Parent is null ? new Part(segment, metric) : PartIn(cell.Parent, segment).Within(cell);

    private List<Point> EndsIn(Cell cell, IEnumerable<int> ids) =>
        [.. ids.Select(id => _segments[id].A).Where(end => cell.Holds(end))];

    private static void Divide(Cell cell, List<(int Id, Part Part)> links, List<Point> ends)
    {
        (cell.Ends, cell.Patience, cell.Before, cell.After, cell.Ids) = (ends.Count, ends.Count, null, null, []);
        var bounds = ends.Aggregate(Bounds.Empty, (box, end) => box.With(end));
        if (ends.Count <= LeafSize || bounds.Low == bounds.High)
        {
            cell.Ids.AddRange(links.Select(link => link.Id));
            return;
        }

        var axis = bounds.WidestAxis;
        var coordinates = ends.ConvertAll(end => end[axis]);
        coordinates.Sort();
        var split = coordinates[coordinates.FindIndex(ends.Count / 2, value => value > coordinates[0])];
        (cell.Axis, cell.Split, cell.Before, cell.After) = (axis, split, new Cell(cell), new Cell(cell));
        foreach (var half in (ReadOnlySpan<Cell>)[cell.Before, cell.After])
        {
            Divide(
                half,
                [.. links.Select(link => (link.Id, Part: link.Part.Within(half))).Where(link => !link.Part.IsEmpty)],
                ends.FindAll(end => cell.HalfWith(end) == half));
        }
    }

    private sealed class Cell(Cell? parent)
    {
        public Cell? Parent => parent;

        /// <summary>Null in a leaf, as is <see cref="After"/>.</summary>
        public Cell? Before { get; set; }

        public Cell? After { get; set; }

        public int Axis { get; set; }

        public double Split { get; set; }

        /// <summary>Of a leaf.</summary>
        public List<int> Ids { get; set; } = [];

        /// <summary>How many links start here.</summary>
        public int Ends { get; set; }

        /// <summary>How many more must be added before the cell may be rebuilt, which pays for that.</summary>
        public int Patience { get; set; }

        public Cell? HalfWith(in Point point) => point[Axis] < Split ? Before : After;

        public bool Holds(in Point point) => parent is null || (parent.HalfWith(point) == this && parent.Holds(point));
    }

    /// <summary>The stretch of a link that may lie in a cell, as shares of the way from its first end.</summary>
    private struct Part(in Segment whole, Metric metric)
    {
        public readonly Segment Whole = whole;

        private readonly double _margin = whole.MarginOn(metric);
        private double _from = 0, _to = 1;

        public readonly bool IsEmpty => _from > _to;

        /// <param name="half">Of the cell that this part is in.</param>
        public readonly Part Within(Cell half)
        {
            var (cell, part) = (half.Parent!, this);
            var (start, sign) = (Whole.A[cell.Axis], half == cell.Before ? 1 : -1);
            var (room, run) = ((sign * (cell.Split - start)) + _margin, sign * (Whole.B[cell.Axis] - start));
            part._to = run > 0 ? Math.Min(_to, room / run) : run == 0 && room < 0 ? -1 : _to;
            part._from = run < 0 ? Math.Max(_from, room / run) : _from;
            return part;
        }
    }
}
