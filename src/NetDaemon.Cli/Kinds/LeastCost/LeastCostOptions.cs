using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.V1;

namespace NetDaemon.Cli.Kinds.LeastCost;

internal static class LeastCostOptions
{
    private static readonly Option<double?> MaxDelay =
        Values.NumberOption("--max-delay", "The most delay from the source to a receiver [default: no limit]");

    public static KindOptions Kind { get; } = MulticastOptions.Kind(
        TreeSpec.KindOneofCase.LeastCost,
        [],
        call => new TreeSpec { LeastCost = new LeastCostTree { Source = MulticastOptions.OnlySource(call) } },
        TreeField.Of(MaxDelay, "least_cost.max_delay"));
}
