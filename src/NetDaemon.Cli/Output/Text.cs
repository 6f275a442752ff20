using System.Globalization;
using Google.Protobuf.WellKnownTypes;

namespace NetDaemon.Cli.Output;

internal static class Text
{
    public static string Number(double value) => double.IsInfinity(value) ? "inf"
        : value.ToString(
            value == 0 || Math.Abs(value) is >= 1 and < 1e15 ? "0.###" : "G4", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    public static string Time(Timestamp time) =>
        time.ToDateTime().ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    public static void Warn(string warning) => Console.Error.WriteLine($"netd: warning: {warning}");

    public static void Warn(IEnumerable<string> warnings) => warnings.ToList().ForEach(Warn);

    public static void Note(string hint) => Console.Error.WriteLine($"netd: note: {hint}");

    /// <summary>The console flushes at every line, so many lines go in a few writes.</summary>
    public static void PrintLines(IEnumerable<string> lines)
    {
        foreach (var some in lines.Chunk(1024))
        {
            Console.WriteLine(string.Join(Environment.NewLine, some));
        }
    }
}
