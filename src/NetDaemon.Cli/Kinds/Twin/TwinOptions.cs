using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.V1;

namespace NetDaemon.Cli.Kinds.Twin;

internal static class TwinOptions
{
    private static readonly Option<string> Of = new("--twin-of")
    {
        Description = "Be the second tree of a live-live pair, with this tree's members and settings",
        HelpName = "TREE",
    };

    public static KindOptions Kind { get; } = new(TreeSpec.KindOneofCase.Twin, [Of], [], Read) { ChosenBy = Of };

    private static TreeSpec Read(Invocation call) =>
        new() { Twin = new() { Of = call.Value(Of) ?? throw new UsageException("A twin needs --twin-of.") } };
}
