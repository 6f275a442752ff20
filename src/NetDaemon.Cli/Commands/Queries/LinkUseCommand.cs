using System.CommandLine;
using Google.Protobuf.Collections;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Queries;

internal static class LinkUseCommand
{
    private const int HoldersInRow = 6;

    private static readonly Argument<string> Link = new("LINK")
    {
        Description = "A link's id, to list all who hold it",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<string> Tree =
        new("--tree") { Description = "Only the links that this tree holds", HelpName = "NAME" };

    private static readonly Option<uint> Limit =
        new("--limit") { Description = "Show only the fullest so many [default: all]", HelpName = "N" };

    public static Command Create() =>
        new Command("link-use", "The bandwidth that is reserved on each link, and the trees that hold it") { Link }
            .With(Tree, Limit).OnNetwork(RunAsync);

    private static async Task RunAsync(Call call)
    {
        var request = new LinkUseRequest
        {
            Network = call.Network,
            Link = call.Value(Link) ?? "",
            Tree = call.Value(Tree) ?? "",
            Limit = call.Parsed.Has(Limit) && call.Value(Limit) == 0
                ? throw new UsageException("--limit must be 1 or more.")
                : call.Value(Limit),
        };
        var response = await call.Daemon.Queries.LinkUseAsync(request, cancellationToken: call.Cancellation);
        call.Print(response, () => Print(response, request.Link.Length > 0 ? int.MaxValue : HoldersInRow));
    }

    private static void Print(LinkUseResponse response, int mostHolders)
    {
        var count = response.Directions.Count;
        var shown = count < response.Total ? $", the fullest {count} shown" : "";
        Console.WriteLine($"revision {response.Revision}: " +
            (response.Total > 0 ? $"{Text.Count(response.Total, "direction")}{shown}" : "nothing is reserved"));
        if (response.Total > 0)
        {
            Table.Print(
                ["LINK", "FROM", "TO", "RESERVED", "CAPACITY", "USE", "HELD BY"],
                response.Directions.Select(use => new[]
                {
                    use.Link, use.From, use.To, Text.Number(use.Reserved), Text.Number(use.Capacity),
                    $"{(use.Reserved > 0 ? Math.Floor((100 * use.Reserved / use.Capacity) + 1e-9) : 0)}%",
                    Describe(use.Holders, mostHolders),
                }));
        }
    }

    private static string Describe(RepeatedField<Reservation> holders, int most) =>
        string.Join(", ", holders.Take(most).Select(holder => $"{holder.Tree} {Text.Number(holder.Bandwidth)}"
            + (holder.Priority > 0 ? $" (priority {holder.Priority})" : "")))
        + (holders.Count > most ? $" and {holders.Count - most} more" : "");
}
