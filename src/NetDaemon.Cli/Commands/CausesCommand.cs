using System.CommandLine;
using NetDaemon.Cli.Commands.Files;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands;

internal static class CausesCommand
{
    public static Command Create() =>
        new Command("causes", "List the nodes and links that are down, and what holds each").OnNetwork(async call =>
        {
            var view = await Snapshot.FetchAsync(call, tree: null);
            var nodes = view.Nodes.Where(node => node.Down)
                .Select(node => new Node { Id = node.Id, Down = true, Causes = { node.Causes.DefaultIfEmpty("") } });
            var links = view.Links.Where(link => link.Down).Concat(view.FailedPairs).Select(link => new Link
            {
                Id = link.Id,
                A = link.A,
                B = link.B,
                Down = true,
                Causes = { link.Causes.DefaultIfEmpty("") },
            });
            var down = new StillDown { Nodes = { nodes }, Links = { links } };
            call.Print(
                down, () => Text.PrintLines(CauseText.Lines(down, "is down").DefaultIfEmpty("Nothing is down.")));
        });
}
