using NetDaemon.V1;

namespace NetDaemon.Cli.Output;

/// <summary>What holds nodes and links down, for people.</summary>
internal static class CauseText
{
    /// <param name="state">Such as "is down".</param>
    public static IEnumerable<string> Lines(StillDown? down, string state) => down is null ? [] :
    [
        .. down.Nodes.Select(node => $"node {node.Id} {state}, held by {Names(node.Causes)}"),
        .. down.Links.Select(link => $"{NameOf(link)} {state}, held by {Names(link.Causes)}"),
        .. down.More ? ["and more, which `netd causes` lists"] : Array.Empty<string>(),
    ];

    public static string Line(Link link) =>
        link.Down ? $"{NameOf(link)} is down, held by {Names(link.Causes)}" : $"{NameOf(link)} is up";

    public static string State(bool isDown, IEnumerable<string> causes) =>
        !isDown ? "up" : causes.Any() ? $"down, held by {Names(causes)}" : "down";

    private static string NameOf(Link link) =>
        link.Id.Length > 0 ? $"link {link.Id}" : $"the implicit link between {link.A} and {link.B}";

    private static string Names(IEnumerable<string> causes) =>
        string.Join(", ", causes.Select(cause => cause.Length > 0 ? $"\"{cause}\"" : "the cause without a name"));
}
