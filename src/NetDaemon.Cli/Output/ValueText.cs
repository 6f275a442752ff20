using System.Globalization;
using Google.Protobuf.Collections;
using NetDaemon.V1;

namespace NetDaemon.Cli.Output;

/// <summary>The values of nodes and links, for people. Numbers are not rounded, so that a small change shows.</summary>
internal static class ValueText
{
    public static string EndsOf(Link link) => $"{link.A} {(link.Directed ? "->" : "--")} {link.B}";

    public static string GeometryOf(Network network) => network.Geometry == Geometry.Sphere ? "sphere" : "plane";

    public static string Of(object? value) => value switch
    {
        null or System.Collections.ICollection { Count: 0 } => "-",
        double number => double.IsInfinity(number) ? "inf" : number.ToString(CultureInfo.InvariantCulture),
        Position position => $"{Of(position.X)},{Of(position.Y)}",
        MapField<string, string> labels => Of(labels.Select(label => $"{label.Key}={label.Value}")),
        MapField<string, double> weights => Of(weights.Select(weight => $"{weight.Key}={Of(weight.Value)}")),
        IEnumerable<string> words => string.Join(' ', words.Select(OnOneLine).Order(StringComparer.Ordinal)),
        _ => $"{value}",
    };

    // Labels and tags may hold any character, and must not drive the terminal.
    private static string OnOneLine(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));
}
