using System.CommandLine;
using Grpc.Core;
using NetDaemon.Cli.Common;
using NetDaemon.Client;
using NetDaemon.Formats.Writers;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Files;

internal static class ExportCommand
{
    private static readonly Option<string> Tree =
        new("--tree") { Description = "Write this tree instead of the network" };

    private static readonly Option<string> Format =
        new Option<string>("--format") { Description = "[default: by the ending of --out; json for standard output]" }
            .AcceptOnlyFromAmong([.. ExportFormat.All.Select(format => format.Name)]);

    public static Command Create() =>
        new Command("export", "Write a network or a tree to files, or to standard output")
            .With(Tree, OutputFile.Option, Format).OnNetwork(ExportAsync);

    private static async Task ExportAsync(Call call)
    {
        var format = Array.Find(ExportFormat.All, format => format.Name == call.Value(Format));
        var files = OutputFile.AllOf(call, format);
        NetworkView view;
        using (new Progress("Fetching"))
        {
            view = await call.Daemon.StreamAsync(
                Retry.Patiently, daemon => FetchAsync(call, daemon, call.Value(Tree)), call.Cancellation);
        }

        foreach (var file in files.DefaultIfEmpty(new OutputFile("-", format ?? ExportFormat.Json)))
        {
            await Task.Run(() => file.Write(view)).WaitAsync(call.Cancellation);
        }
    }

    /// <summary>One revision of the network: the snapshot that a watch of it starts with.</summary>
    private static async Task<NetworkView> FetchAsync(Call call, CallInvoker daemon, string? tree)
    {
        var request = new WatchRequest
        {
            Network = call.Network,
            IncludeEvents = true,
            WithCauses = true,
            Trees = { tree is null ? [] : new[] { tree } },
        };
        using var watch = new NetworkService.NetworkServiceClient(daemon)
            .Watch(request, cancellationToken: call.Cancellation);
        List<Update> parts = [];
        await foreach (var response in watch.ResponseStream.ReadAllAsync(call.Cancellation))
        {
            foreach (var update in response.Updates)
            {
                parts.Add(update);
                if (!update.More)
                {
                    return Snapshot.ToView(await NetworkOfAsync(call, response.History), parts, tree);
                }
            }
        }

        throw new FailureException("The daemon ended the stream before the network was whole.");
    }

    private static async Task<Network> NetworkOfAsync(Call call, string history)
    {
        var all = await call.Daemon.Networks.ListNetworksAsync(
            new ListNetworksRequest(), cancellationToken: call.Cancellation);
        return all.Networks.FirstOrDefault(status => status.Cursor.History == history)?.Network
            ?? throw new FailureException($"Network {call.Network} was deleted while it was being read.");
    }
}
