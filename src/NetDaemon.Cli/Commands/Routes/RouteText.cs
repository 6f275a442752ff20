using NetDaemon.Cli.Output;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Routes;

/// <summary>Routes, for people.</summary>
internal static class RouteText
{
    public const string NoPath = "no path";

    /// <summary>A route's values, then its path; as many cells where there is none.</summary>
    public static string[] Cells(ScoredPath route, int values) => route.Path is null
        ? [.. Enumerable.Repeat("-", values), NoPath]
        : [.. route.Values.Select(Text.Number), Show(route.Path)];

    public static void Print(IEnumerable<string> values, IReadOnlyCollection<ScoredPath> routes)
    {
        string[] header = [.. values, "path"];
        if (routes.Count == 0)
        {
            Console.WriteLine(NoPath);
        }
        else
        {
            Table.Print(header, routes.Select(route => Cells(route, header.Length - 1)));
        }
    }

    /// <summary>A link is named only where its id says more than its ends do.</summary>
    private static string Show(Walk walk) => walk.Nodes[0] + string.Concat(walk.Links.Select((link, step) =>
    {
        var (from, to) = (walk.Nodes[step], walk.Nodes[step + 1]);
        return link.Length == 0 ? " (wait)"
            : link == $"{from}~{to}" || link == $"{to}~{from}" ? $" -> {to}"
            : $" -[{link}]-> {to}";
    }));
}
