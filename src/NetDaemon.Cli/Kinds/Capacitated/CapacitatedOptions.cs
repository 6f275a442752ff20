using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.V1;

namespace NetDaemon.Cli.Kinds.Capacitated;

internal static class CapacitatedOptions
{
    private static readonly Option<string[]> Root = Values.ListOption("--root", "ID", "A root of a capacitated tree");

    private static readonly Option<double?> Capacity =
        Values.NumberOption("--capacity", "The most demand in one cluster; may be inf");

    private static readonly Option<string> Heuristic =
        new Option<string>("--heuristic") { Description = "How a joining node picks its place [default: cfod]" }
            .AcceptOnlyFromAmong("cod", "cfod", "bsa");

    private static readonly Option<bool> RespectLinkCapacity =
        new("--respect-link-capacity") { Description = "Also keep each link's load within its own capacity" };

    private static readonly Option<uint> MoveBudget =
        new("--move-budget") { Description = "How many working nodes a request may move to keep the tree cheap" };

    public static KindOptions Kind { get; } = new(
        TreeSpec.KindOneofCase.Capacitated,
        [Root],
        [
            TreeField.Of(Capacity, "capacitated.capacity"),
            TreeField.Of(Heuristic, "capacitated.heuristic", name => Enum.Parse<JoinHeuristic>(name, ignoreCase: true)),
            TreeField.Of(MoveBudget, "capacitated.move_budget"),
            TreeField.Of(RespectLinkCapacity, "capacitated.respect_link_capacity"),
            .. ConstraintOptions.Fields,
        ],
        Read);

    private static TreeSpec Read(Invocation call)
    {
        if (call.Value(Root) is not [_, ..] roots || call.Value(Capacity) is null)
        {
            throw new UsageException("A capacitated tree needs --root and --capacity.");
        }

        return new TreeSpec { Capacitated = new CapacitatedTree { Roots = { roots }, Heuristic = JoinHeuristic.Cfod } };
    }
}
