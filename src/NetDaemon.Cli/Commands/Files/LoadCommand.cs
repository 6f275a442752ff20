using System.CommandLine;
using NetDaemon.Cli.Output;
using NetDaemon.Formats;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Files;

internal static class LoadCommand
{
    private const int SitesInRequest = 5_000;

    private static readonly Argument<string> FileName = new("FILE")
    {
        Description = "A CSV with the columns id, x and y, and optionally demand; - for standard input",
    };

    public static Command Create() =>
        new Command("load", "Create a mesh network from a file of sites") { FileName, NetworkCommands.GeometryOption }.OnNetwork(LoadAsync);

    private static async Task LoadAsync(Call call)
    {
        var file = call.Value(FileName);
        await using var input = Values.OpenInput(file);
        using var bytes = new MemoryStream();
        await input.CopyToAsync(bytes, call.Cancellation);
        var sites = SiteTable.Read(file, bytes.ToArray());

        var status = await NetworkCommands.CreateAsync(call, call.Network, mesh: true);
        try
        {
            var batches = sites.Chunk(SitesInRequest).ToList();
            var requests = batches.Select(batch => new ApplyRequest
            {
                Network = call.Network,
                Events = { batch.Select(site => new Event { Join = new Join { Node = site.Node } }) },
            });
            await foreach (var (index, answer) in call.Daemon.ApplyAsync(requests.ToAsyncEnumerable(), call.Cancellation).Index())
            {
                status.Cursor.Revision = answer.Rejection is { } rejection
                    ? throw new BadFileException(file, batches[index][rejection.EventIndex].Line, rejection.Message)
                    : answer.Revision;
            }
        }
        catch
        {
            // Half a network would stand in the way of the next try.
            await ((Task)call.Daemon.Networks.DeleteNetworkAsync(new DeleteNetworkRequest { Name = call.Network }).ResponseAsync)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }

        status.Nodes = (uint)sites.Count;
        call.Print(status, () => Console.WriteLine(
            $"Loaded {Text.Count(sites.Count, "node")} into {call.Network}, a mesh on the {NetworkCommands.GeometryOf(status.Network)}."));
    }
}
