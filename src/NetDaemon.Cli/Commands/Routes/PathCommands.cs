using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Routes;

/// <summary>The commands that judge paths by criteria.</summary>
internal static class PathCommands
{
    public static Command Best()
    {
        var by = By("cost");
        return EndOptions.Between("best", "The best path to each target: by one criterion, ties by the next")
            .With([by, .. FilterOptions.All])
            .OnNetwork(async call =>
            {
                var request = new BestPathRequest
                {
                    Network = call.Network,
                    Sources = { EndOptions.Sources(call) },
                    Targets = { EndOptions.Targets(call) },
                    Criteria = { Criteria(call, by) },
                    Filter = FilterOptions.Read(call),
                };
                var response = await call.Daemon.Routes.BestPathAsync(request, cancellationToken: call.Cancellation);
                Text.Warn(response.Warnings);
                call.Print(response, () => Table.Print(
                    ["target", .. request.Criteria.Select(CriterionText.Show), "path"],
                    request.Targets.Zip(response.Routes, (target, route) =>
                        (string[])[target, .. RouteText.Cells(route, request.Criteria.Count)])));
            });
    }

    public static Command Cheapest() =>
        Front("cheapest", "The cheapest path within some bounds, such as --max-delay", By("cost"), firstOnly: true);

    public static Command Pareto() =>
        Front("pareto", "Every path that no other beats by all criteria", By("cost,delay"), firstOnly: false);

    private static Command Front(string name, string description, Option<string> by, bool firstOnly) =>
        EndOptions.Between(name, description).With([by, .. WindowOptions.All, .. FilterOptions.All])
        .OnNetwork(async call =>
        {
            var request = new ParetoPathsRequest
            {
                Network = call.Network,
                Sources = { EndOptions.Sources(call) },
                Targets = { EndOptions.Targets(call) },
                Criteria = { Criteria(call, by) },
                Filter = FilterOptions.Read(call),
                FirstOnly = firstOnly,
            };
            WindowOptions.Read(call, request);
            var response = await call.Daemon.Routes.ParetoPathsAsync(request, cancellationToken: call.Cancellation);
            Text.Warn(response.Warnings);
            call.Print(response, () => RouteText.Print(request.Criteria.Select(CriterionText.Show), response.Routes));
        });

    private static Option<string> By(string fallback) => new("--by")
    {
        Description = "The criteria, each a weight or sum:, min: or max: before one; capacity alone is its minimum",
        HelpName = "CRITERION,…",
        DefaultValueFactory = _ => fallback,
    };

    private static IEnumerable<Criterion> Criteria(Call call, Option<string> by) =>
        call.Value(by)!.Split(',', StringSplitOptions.TrimEntries).Select(CriterionText.Parse);
}
