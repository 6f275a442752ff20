using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Queries;

internal static class ReplayCommand
{
    private const string Forms = "\"node ID\", \"link ID\", \"ends A B\" or \"tag TAG\"";

    private static readonly Argument<string[]> Failures = new("FAILURE") { Description = $"In order, each as {Forms}" };
    private static readonly Option<string> Ask = new("--ask") { Description = "Also show this node's component" };
    private static readonly Option<string> Tree =
        new("--tree") { Description = "Count only this tree's nodes and links" };
    private static readonly Option<string> Component =
        AggregateOption("--component-aggregate", "a component's demands");
    private static readonly Option<string> Network = AggregateOption("--network-aggregate", "the components' weights");

    public static Command Create() =>
        new Command("replay", "Connectivity now and after each of some imagined failures") { Failures }
            .With(Ask, Tree, Component, Network).OnNetwork(RunAsync);

    /// <summary>A failure in the words in which this command takes it.</summary>
    public static string Describe(LinkSelector? links, NodeSelector? node) => links switch
    {
        { HasId: true } => $"link {links.Id}",
        { HasTag: true } => $"tag {links.Tag}",
        { Ends: { } ends } => $"ends {ends.A} {ends.B}",
        _ => node is null ? "(none)" : $"node {node.Id}",
    };

    private static Option<string> AggregateOption(string name, string what) =>
        new Option<string>(name) { Description = $"How to fold {what}", DefaultValueFactory = _ => "sum" }
            .AcceptOnlyFromAmong("sum", "min", "max", "product", "xor");

    private static async Task RunAsync(Call call)
    {
        var request = new ReplayRequest
        {
            Network = call.Network,
            Steps = { StepsOf(call.Value(Failures)) },
            ComponentAggregate = Enum.Parse<Aggregate>(call.Value(Component)!, ignoreCase: true),
            NetworkAggregate = Enum.Parse<Aggregate>(call.Value(Network)!, ignoreCase: true),
            Tree = call.Value(Tree) ?? "",
        };
        foreach (var step in request.Steps)
        {
            step.Ask = call.Value(Ask) ?? "";
        }

        var response = await call.Daemon.Queries.ReplayAsync(request, cancellationToken: call.Cancellation);
        call.Print(response, () => Print(request, response));
    }

    /// <summary>The first step fails nothing, and so shows the network as it is.</summary>
    private static List<ReplayStep> StepsOf(ReadOnlySpan<string> words)
    {
        List<ReplayStep> steps = [new()];
        for (; !words.IsEmpty; words = words[(words[0] == "ends" ? 3 : 2)..])
        {
            steps.Add(words switch
            {
                ["node", var id, ..] => new() { FailNode = new() { Id = id } },
                ["link", var id, ..] => new() { FailLink = new() { Id = id } },
                ["ends", var a, var b, ..] => new() { FailLink = new() { Ends = new() { A = a, B = b } } },
                ["tag", var tag, ..] => new() { FailLink = new() { Tag = tag } },
                _ => throw new UsageException($"A failure is {Forms}; see the one that starts at \"{words[0]}\"."),
            });
        }

        return steps;
    }

    private static void Print(ReplayRequest request, ReplayResponse response)
    {
        var asked = request.Steps[0].Ask;
        var columns = asked.Length > 0 ? 5 : 3;
        string[] header = ["FAILURE", "COMPONENTS", "NETWORK WEIGHT", $"NODES WITH {asked}", $"WEIGHT WITH {asked}"];
        Console.WriteLine($"revision {response.Revision}");
        Table.Print(header[..columns], request.Steps.Zip(response.Answers, (step, after) => new[]
        {
            Describe(step.FailLink, step.FailNode), $"{after.Components}", Text.Number(after.NetworkWeight),
            $"{after.ComponentSize}", Text.Number(after.ComponentWeight),
        }[..columns]));
    }
}
