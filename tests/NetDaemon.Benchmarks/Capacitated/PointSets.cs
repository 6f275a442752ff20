using System.Globalization;
using NetDaemon.Testing;

namespace NetDaemon.Benchmarks.Capacitated;

internal static class PointSets
{
    public static (double X, double Y)[] Uniform(int count, int seed = 1)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => (random.NextDouble() * 1000, random.NextDouble() * 1000))];
    }

    /// <summary>
    /// The points of a TSPLIB file (G. Reinelt, 1991); null, with a line that says so, where it is absent.
    /// </summary>
    public static (double X, double Y)[]? Tsplib(string name)
    {
        if (Checkout.PublicData(name) is not { } path)
        {
            Console.WriteLine(Checkout.Absent(name));
            return null;
        }

        return [.. File.ReadLines(path).Select(line => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            .Where(words => words.Length == 3 && char.IsDigit(words[0][0]))
            .Select(words => (
                double.Parse(words[1], CultureInfo.InvariantCulture),
                double.Parse(words[2], CultureInfo.InvariantCulture)))];
    }
}
