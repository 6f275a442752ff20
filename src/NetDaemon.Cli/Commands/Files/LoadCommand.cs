using System.CommandLine;
using Grpc.Core;
using NetDaemon.Cli.Commands.Trees;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.Client;
using NetDaemon.Formats.Drafts;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Files;

internal static class LoadCommand
{
    private const int EventsInMessage = 5_000;
    private const int BytesInMessage = 1 << 20;

    public static Command Create() =>
        new Command("load", "Create a network from a file") { InputOptions.Files }.With(InputOptions.All)
            .OnNetwork(LoadAsync);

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

    private static async Task LoadAsync(Call call)
    {
        var draft = await InputOptions.ReadAsync(call);
        draft.Network.Name = call.Network;
        var response = await call.Daemon.StreamAsync(
            Retry.IfNeverSent, daemon => SendAsync(call, daemon, draft), call.Cancellation);
        if (response.Rejection is { } rejection)
        {
            throw rejection.HasEventIndex
                ? draft.Refusal((int)rejection.EventIndex, rejection.Message)
                : new RpcException(new Status((StatusCode)rejection.Code, rejection.Message));
        }

        call.Print(response.Status, () => Text.PrintLines(DraftSummary.Details(draft).Select(line => $"  {line}")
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
        try
        {
            var (sent, format) = (0L, new DaemonFormat(call));
            foreach (var message in Messages(draft.Network, draft.Events()))
            {
                await format.RequireAsync(message.Events);

                // A write that waits for room in the HTTP/2 window may never learn that the call has ended.
                var writing = load.RequestStream.WriteAsync(message);
                if (await Task.WhenAny(writing, load.ResponseAsync) != writing)
                {
                    return await load.ResponseAsync;
                }

                await writing;
                sent += message.Events.Count;
                progress.Step = message.Last ? "Storing" : $"Sending, {sent * 100 / draft.EventCount}%";
            }

            await load.RequestStream.CompleteAsync();
        }
        catch (Exception error) when (error is RpcException or InvalidOperationException or IOException)
        {
            // The call is over already, and its answer says why.
            return await load.ResponseAsync;
        }

        return await load.ResponseAsync;
    }
}
