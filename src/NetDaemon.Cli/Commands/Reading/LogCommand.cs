using System.CommandLine;
using System.Globalization;
using Google.Protobuf.WellKnownTypes;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Reading;

internal static class LogCommand
{
    private static readonly Option<string> Since = new("--since")
    {
        Description = "Only from this time on, such as 2027-01-31T08:00Z, or 90s, 15m, 2h or 7d ago",
        HelpName = "TIME",
    };

    private static readonly Option<string> Until =
        new("--until") { Description = "Only before this time", HelpName = "TIME" };
    private static readonly Option<ulong> After =
        new("--after") { Description = "Only after this revision", HelpName = "REVISION" };
    private static readonly Option<string> Node =
        new("--node") { Description = "Only what names or moves this node, or names its links", HelpName = "ID" };
    private static readonly Option<string> Link =
        new("--link") { Description = "Only what names this link, or moves a node onto it", HelpName = "ID" };
    private static readonly Option<string> Tree =
        new("--tree") { Description = "Only what names or changes this tree", HelpName = "NAME" };
    private static readonly Option<string> Author =
        new("--author") { Description = "Only what this author did", HelpName = "NAME" };

    public static Command Create() =>
        new Command("log", "Print the kept history: who did what and when, and what it moved")
            .With(Since, Until, After, Node, Link, Tree, Author).OnNetwork(PrintAsync);

    private static async Task PrintAsync(Call call)
    {
        var request = new ReadLogRequest
        {
            Network = call.Network,
            Since = TimeOf(call, Since),
            Until = TimeOf(call, Until),
            AfterRevision = call.Value(After),
            Node = call.Value(Node) ?? "",
            Link = call.Value(Link) ?? "",
            Tree = call.Value(Tree) ?? "",
            Author = call.Value(Author) ?? "",
        };
        var (oldest, printed) = (0UL, 0UL);
        do
        {
            var page = await call.Daemon.State.ReadLogAsync(request, cancellationToken: call.Cancellation);
            if (page.OldestRevision > Math.Max(oldest, printed == 0 ? 0 : printed + 1))
            {
                Text.Note(Reach(page));
            }

            foreach (var update in page.Updates)
            {
                string[] heading = update.Revision == printed ? [] : [DeltaText.Heading(update)];
                var lines = update.Reset ? ["  the network was loaded"] : DeltaText.Lines(update);
                call.Print(update, () => Text.PrintLines(heading.Concat(lines)));
                printed = update.Revision;
            }

            (oldest, request.PageToken) = (page.OldestRevision, page.NextPageToken);
        }
        while (request.PageToken.Length > 0);
    }

    private static string Reach(ReadLogResponse page) => page.OldestRevision > page.LatestRevision
        ? $"no history is kept; the network is at revision {page.LatestRevision}."
        : $"the kept history goes back to revision {page.OldestRevision}"
            + (page.OldestTime is null ? "" : $", at {Text.Time(page.OldestTime)}")
            + (page.OldestRevision > 1 ? "; `netd serve --log-revisions` keeps more." : ".");

    private static Timestamp? TimeOf(Call call, Option<string> option)
    {
        if (call.Value(option) is not { } text)
        {
            return null;
        }

        var unit = text.LastOrDefault() switch { 's' => 1, 'm' => 60, 'h' => 3600, 'd' => 86_400, _ => 0 };
        if (unit > 0 && uint.TryParse(text[..^1], NumberStyles.None, CultureInfo.InvariantCulture, out var count))
        {
            var now = DateTimeOffset.UtcNow;
            return now.AddSeconds(-Math.Min((long)count * unit, now.ToUnixTimeSeconds())).ToTimestamp();
        }

        return DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeLocal, out var time)
            ? time.ToTimestamp()
            : throw new UsageException($"{option.Name} \"{text}\" is not a time like 2027-01-31T08:00Z or 15m.");
    }
}
