using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Routes;

internal static class NonlinearCommand
{
    private static readonly Option<string[]> Terms = new("--term")
    {
        Description = "COEFFICIENT × (the latency on the links with the tag) ^ EXPONENT; may be repeated",
        HelpName = "TAG[=COEFFICIENT][^EXPONENT]",
        Required = true,
    };

    private static readonly Option<bool> Max = new("--max") { Description = "Pay the largest term, not their sum" };
    private static readonly Option<string> Weight = new("--weight") { Description = "The latency [default: delay]" };

    public static Command Create() => EndOptions
        .Between("nonlinear", "The cheapest path where each type of link is priced by its total latency")
        .With(Terms, Max, Weight)
        .OnNetwork(async call =>
        {
            var request = new NonlinearPathRequest
            {
                Network = call.Network,
                Sources = { EndOptions.Sources(call) },
                Targets = { EndOptions.Targets(call) },
                Terms = { call.Value(Terms)!.Select(ReadTerm) },
                Aggregate = call.Value(Max) ? Aggregate.Max : Aggregate.Sum,
                Weight = call.Value(Weight) ?? "",
            };
            var response = await call.Daemon.Routes.NonlinearPathAsync(request, cancellationToken: call.Cancellation);
            call.Print(response, () => RouteText.Print(
                ["cost", .. request.Terms.Select(term => term.Tag)],
                response.Route is { } route
                    ? [new() { Path = route.Path, Values = { response.Cost, route.Values } }]
                    : []));
        });

    private static CostTerm ReadTerm(string text)
    {
        var (rest, exponent) = SplitOff(text, '^');
        var (tag, coefficient) = SplitOff(rest, '=');
        return new CostTerm { Tag = tag, Coefficient = coefficient, Exponent = exponent };
    }

    private static (string Before, double Number) SplitOff(string text, char mark) =>
        text.LastIndexOf(mark) is >= 0 and var at
            ? (text[..at], Values.Number(Terms.Name, text[(at + 1)..]))
            : (text, 1);
}
