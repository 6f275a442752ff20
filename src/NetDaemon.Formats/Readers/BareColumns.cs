using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Tables;

namespace NetDaemon.Formats.Readers;

/// <summary>
/// Whether columns without a header are links or coordinates. Ids are whole numbers or names and come again in both
/// columns; coordinates have fractions or signs, and hardly ever come again in the other column.
/// </summary>
/// <param name="MayBeCoordinates">They are read as links, and the user should hear of the other reading.</param>
internal readonly record struct BareColumns(Sureness Edges, Sureness Points, bool MayBeCoordinates = false)
{
    private const int RowsJudged = 20_000;
    private const int WidestUnnamedPoints = 4;

    private static readonly BareColumns OnlyPoints = new(Sureness.No, Sureness.Likely);
    private static readonly BareColumns Either = new(Sureness.Likely, Sureness.Likely);

    public static BareColumns Judge(InputFile file, ReadOptions options)
    {
        var rows = PointListReader.RowsOf(file).Take(RowsJudged).ToList();
        if (PointListReader.HeaderOf(file, rows, options) is not null)
        {
            return new(Sureness.No, Sureness.Certain);
        }

        var fits = EdgeListReader.Fits(file, [.. BareRows.Of(file).Take(1)]);
        var onlyEdges = new BareColumns(fits ? Sureness.Likely : Sureness.No, Sureness.No);
        var titles = rows.TakeWhile(row => !PointListReader.IsPlace(row)).Count();
        var places = rows.FindAll(PointListReader.IsPlace);
        if (places.Count <= (rows.Count - titles) * 0.7 || titles > PointListReader.MostTitles
            || (titles > 0 && !fits) || EdgeListReader.HeaderOf(file, rows, options) is not null)
        {
            return onlyEdges;
        }

        var ends = new Ends(places, file.Text.AsSpan().Count('\n') + 1);
        var judged = ends.AreSpelledWhole ? OfWholeNumbers(ends, places, fits)
            : ends.AreCounted && ends.AreChained && fits ? onlyEdges
            : ends.AreChained || (ends.AreCounted && ends.Overlap) || (ends.HasNames && !ends.FirstIsUnique) ? Either
            : OnlyPoints;
        return judged == OnlyPoints && (titles > 0 || places[0].Cells.Length > WidestUnnamedPoints) ? Either : judged;
    }

    private static BareColumns OfWholeNumbers(Ends ends, List<Row> rows, bool fits)
    {
        var isWide = rows[0].Cells.Length > 2;
        var areLinks = (ends.AreCounted || ends.AreChained) && !(isWide && ends.FirstCountsRows && ends.Strays > 1);
        var hasIds = isWide && (ends.HasNames ? ends.FirstIsUnique : ends.FirstCountsRows);
        if (!fits)
        {
            return hasIds && !areLinks ? OnlyPoints : Either;
        }

        var mayBeCoordinates = ends.HasNames ? hasIds && !ends.AreChained : !areLinks;
        var edges = new BareColumns(Sureness.Likely, Sureness.No, mayBeCoordinates);
        return !hasIds || areLinks ? edges
            : ends.HasNames ? OnlyPoints
            : rows.TrueForAll(row => IsSpelledWhole(row[2])) ? edges
            : Either;
    }

    private static bool IsSpelledWhole(string text) => !text.AsSpan().TrimStart('-').ContainsAnyExceptInRange('0', '9');

    /// <summary>The first two columns, taken for the ends of links.</summary>
    private sealed class Ends
    {
        public Ends(List<Row> rows, int lines)
        {
            HashSet<string> firsts = [.. rows.Select(row => row[0])], seconds = [.. rows.Select(row => row[1])];
            var all = firsts.Union(seconds).ToList();
            var numbers = all.Select(Spelling.ParseEither).OfType<double>().ToList();
            var start = Numbers.Parse(rows[0][0]);
            var isSigned = numbers.Exists(number => number < 0);

            Overlap = firsts.Overlaps(seconds);
            HasNames = firsts.Any(first => !Angles.IsCoordinate(first));
            FirstIsUnique = firsts.Count == rows.Count;
            FirstCountsRows = start <= 1 && rows.Index().All(row => Numbers.Parse(row.Item[0]) == start + row.Index);
            Strays = rows.Count < RowsJudged ? seconds.Count(second => !firsts.Contains(second)) : 0;
            AreSpelledWhole = all.Where(Angles.IsCoordinate).All(IsSpelledWhole);
            AreCounted = numbers.Count > 0 && !isSigned && numbers.TrueForAll(double.IsInteger)
                && numbers.Min() <= 1 && numbers.Max() <= (4.0 * lines) + 4;

            // Links are seldom loops, and hang together, so that there are hardly more nodes than links.
            AreChained = !isSigned && rows.Count(row => row[0] == row[1]) <= rows.Count / 200
                && all.Count <= (rows.Count * 1.25) + 1
                && (Overlap || (AreSpelledWhole && !HasNames && firsts.Count == 1));
        }

        /// <summary>Some value stands in both columns.</summary>
        public bool Overlap { get; }

        public bool HasNames { get; }

        public bool FirstIsUnique { get; }

        /// <summary>The first column runs 1, 2, 3 or 0, 1, 2.</summary>
        public bool FirstCountsRows { get; }

        /// <summary>How many values of the second column are not in the first.</summary>
        public int Strays { get; }

        public bool AreSpelledWhole { get; }

        /// <summary>The numbers count from 0 or 1, and no further than the file has room for nodes.</summary>
        public bool AreCounted { get; }

        public bool AreChained { get; }
    }
}
