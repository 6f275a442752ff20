using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Queries;

/// <summary>The questions about pairs of nodes.</summary>
internal static class PairCommands
{
    private static readonly Argument<string[]> Ends =
        new("A B") { Description = "Two nodes; more pairs may follow", Arity = ArgumentArity.OneOrMore };

    private static readonly Option<bool> Paths = new("--paths") { Description = "Show a path that attains each value" };
    private static readonly Option<string[]> Avoid = Values.ListOption("--avoid", "NODE", "A node to stay away from");
    private static readonly Option<string> Weight =
        new("--weight") { Description = "The links' lengths [default: delay]" };

    public static Command Capacity() =>
        new Command("capacity", "The largest capacity of any one path between two nodes") { Ends, Paths }
            .OnNetwork(AskCapacityAsync);

    public static Command Clearance() =>
        new Command("clearance", "How far from some nodes a path between two others can stay") { Ends }
            .With(Avoid, Weight, Paths).OnNetwork(AskClearanceAsync);

    private static async Task AskCapacityAsync(Call call)
    {
        var request = new CapacityRequest
        {
            Network = call.Network,
            Pairs = { PairsOf(call) },
            WithPaths = call.Value(Paths),
        };
        var response = await call.Daemon.Queries.CapacityAsync(request, cancellationToken: call.Cancellation);
        call.Print(response, () => Print(call, response.Revision, "CAPACITY", response.Answers));
    }

    private static async Task AskClearanceAsync(Call call)
    {
        var request = new ClearanceRequest
        {
            Network = call.Network,
            Avoid = { call.Value(Avoid) ?? [] },
            Pairs = { PairsOf(call) },
            Weight = call.Value(Weight) ?? "",
            WithPaths = call.Value(Paths),
        };
        var response = await call.Daemon.Queries.ClearanceAsync(request, cancellationToken: call.Cancellation);
        call.Print(response, () => Print(call, response.Revision, "CLEARANCE", response.Answers));
    }

    private static IEnumerable<NodePair> PairsOf(Call call) =>
        call.Value(Ends).Chunk(2).Select(ends => ends is [var a, var b]
            ? new NodePair { A = a, B = b }
            : throw new UsageException($"Nodes come in pairs, and \"{ends[0]}\" has no partner."));

    private static void Print(Call call, ulong revision, string heading, IEnumerable<PairAnswer> answers)
    {
        Console.WriteLine($"revision {revision}");
        var narrowest = answers.Any(answer => answer.NarrowestLink.Length > 0) ? "NARROWEST LINK" : "";
        string[] header = ["FROM", "TO", heading, call.Value(Paths) ? "PATH" : "", narrowest];
        Table.Print(header, PairsOf(call).Zip(answers, (pair, answer) => new[]
        {
            pair.A, pair.B, answer.Connected ? Text.Number(answer.Value) : "no path",
            string.Join(" > ", answer.Path?.Nodes ?? []), answer.NarrowestLink,
        }));
    }
}
