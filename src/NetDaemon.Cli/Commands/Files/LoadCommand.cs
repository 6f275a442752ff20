using System.CommandLine;
using Grpc.Core;
using NetDaemon.Cli.Commands.Trees;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.Client;
using NetDaemon.Formats.Drafts;
using NetDaemon.Server.Common;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Files;

internal static class LoadCommand
{
    private const int EventsInMessage = 5_000;
    private const int BytesInMessage = 1 << 20;

    public static Command Create() =>
        new Command("load", "Create a network from a file, or make one match a file") { InputOptions.Files }
            .With(InputOptions.All).With(UpdateCommand.Options).OnNetwork(async call => await (
                UpdateCommand.IsAskedFor(call)
                    ? UpdateCommand.RunAsync(call)
                    : LoadAsync(call, await InputOptions.ReadAsync(call))));

    /// <summary>Cuts events into messages that are well within a request's limits.</summary>
    public static IEnumerable<LoadNetworkRequest> Messages(Network network, IEnumerable<Event> events)
    {
        var (message, bytes) = (new LoadNetworkRequest { Network = network }, 0);
        foreach (var change in events)
        {
            if (message.Events.Count == EventsInMessage || bytes > BytesInMessage)
            {
                yield return message;
                (message, bytes) = (new LoadNetworkRequest(), 0);
            }

            message.Events.Add(change);
            bytes += change.CalculateSize();
        }

        message.Last = true;
        yield return message;
    }

    public static async Task LoadAsync(Call call, NetworkDraft draft)
    {
        draft.Network.Name = call.Network;
        var response = await call.Daemon.StreamAsync(
            Retry.IfNeverSent, daemon => SendAsync(call, daemon, draft), call.Cancellation);
        if (response.Rejection is { } rejection)
        {
            throw rejection.HasEventIndex
                ? draft.Refusal((int)rejection.EventIndex, rejection.Message)
                : new RpcException(new Status((StatusCode)rejection.Code, rejection.Message));
        }

        var details = DraftSummary.Details(draft)
            .Concat(draft.Links.Exists(link => link.Capacity is not null) ? [TreeAssumptions.OfLinkCapacities] : []);
        call.Print(response.Status, () => Text.PrintLines(details.Select(line => $"  {line}")
            .Prepend($"Loaded {DraftSummary.Contents(draft)} into {call.Network}, {DraftSummary.Shape(draft)}.")));
        if (PlanOptions.HintAtParents(draft) is { } hint)
        {
            Text.Note(hint);
        }
    }

    private static async Task<LoadNetworkResponse> SendAsync(Call call, CallInvoker daemon, NetworkDraft draft)
    {
        using var progress = new Progress("Sending");
        using var load = new NetworkService.NetworkServiceClient(daemon)
            .LoadNetwork(cancellationToken: call.Cancellation);
        return await load.SendAllAsync(CheckedMessagesAsync());

        async IAsyncEnumerable<LoadNetworkRequest> CheckedMessagesAsync()
        {
            var (sent, format) = (0L, new DaemonFormat(call));
            foreach (var message in Messages(draft.Network, draft.Events()))
            {
                await format.RequireAsync(message.Events);
                yield return message;
                sent += message.Events.Count;
                progress.Step = message.Last ? "Storing" : $"Sending, {sent * 100 / draft.EventCount}%";
            }
        }
    }
}
