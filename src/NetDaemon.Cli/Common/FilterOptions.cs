using System.CommandLine;
using NetDaemon.V1;

namespace NetDaemon.Cli.Common;

/// <summary>The options that make a <see cref="LinkFilter"/>.</summary>
internal static class FilterOptions
{
    public static readonly Option<double?> MinCapacity =
        Values.NumberOption("--min-capacity", "Use only links with at least this capacity");
    public static readonly Option<string[]> ExcludeTag =
        Values.ListOption("--exclude-tag", "TAG", "Use no link with this tag");

    public static Option[] All => [MinCapacity, ExcludeTag];

    /// <summary>Null where none is given.</summary>
    public static LinkFilter? Read(Invocation call) =>
        call.Value(MinCapacity) is null && call.Value(ExcludeTag) is null or []
            ? null
            : new() { MinCapacity = call.Value(MinCapacity) ?? 0, ExcludeTags = { call.Value(ExcludeTag) ?? [] } };
}
