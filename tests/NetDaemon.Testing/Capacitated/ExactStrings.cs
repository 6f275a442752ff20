using System.Numerics;

namespace NetDaemon.Testing.Capacitated;

/// <summary>
/// The shortest strings over some points of the plane, by dynamic programming over their subsets: first each set's best
/// string (Held and Karp), then the best way to split all into sets. Exact, for up to about 18 points.
/// </summary>
internal static class ExactStrings
{
    public static double Length((double X, double Y) root, (double X, double Y)[] points, int capacity, int mostGates)
    {
        var (count, all) = (points.Length, (1 << points.Length) - 1);
        var (endingAt, strings) = (new double[all + 1, count], new double[all + 1]);
        for (var set = 1; set <= all; set++)
        {
            strings[set] = double.PositiveInfinity;
            foreach (var last in Size(set) <= capacity ? Members(set) : [])
            {
                var rest = set ^ (1 << last);
                endingAt[set, last] = rest == 0
                    ? Distance(root, points[last])
                    : Members(rest).Min(before => endingAt[rest, before] + Distance(points[before], points[last]));
                strings[set] = Math.Min(strings[set], endingAt[set, last]);
            }
        }

        Dictionary<(int, int), double> known = [];
        return Best(all, mostGates);

        IEnumerable<int> Members(int set) => Enumerable.Range(0, count).Where(point => ((set >> point) & 1) == 1);

        double Best(int set, int gates)
        {
            if (set == 0 || gates == 1 || Size(set) > gates * capacity)
            {
                return strings[set];
            }

            if (!known.TryGetValue((set, gates), out var best))
            {
                // The first point is in some string, with any of the others.
                var others = set & (set - 1);
                best = strings[set];
                for (var rest = others; rest > 0; rest = (rest - 1) & others)
                {
                    var first = strings[set ^ rest];
                    best = first < best ? Math.Min(best, first + Best(rest, gates - 1)) : best;
                }

                known[(set, gates)] = best;
            }

            return best;
        }
    }

    private static int Size(int set) => BitOperations.PopCount((uint)set);

    private static double Distance((double X, double Y) a, (double X, double Y) b) =>
        double.Hypot(a.X - b.X, a.Y - b.Y);
}
