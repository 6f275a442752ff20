using System.Diagnostics;
using Grpc.Core;
using NetDaemon.Cli.Common;
using NetDaemon.Client;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Events;

/// <summary>
/// Applies a request only to the network that its preview saw. Upkeep alone must not starve it: where no event came
/// between, it previews again, and goes on if the same nodes are cut off.
/// </summary>
internal static class PreviewedApply
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    /// <summary>A rejection is thrown. It is ABORTED where the preview no longer holds.</summary>
    public static async Task<ApplyResponse> ApplyAsync(
        Connection daemon, ApplyRequest request, PreviewResponse preview, CancellationToken cancellation)
    {
        for (var clock = Stopwatch.StartNew(); ;)
        {
            try
            {
                var guarded = new ApplyRequest(request) { IfRevision = preview.Revision };
                return await daemon.ApplyAsync(guarded, cancellation);
            }
            catch (RpcException stale) when (stale.StatusCode == StatusCode.Aborted && clock.Elapsed < Patience)
            {
                var fresh = await daemon.Networks.PreviewAsync(
                    new() { Network = request.Network, Events = { request.Events } }, cancellationToken: cancellation);
                var (after, through) = (preview.Revision, fresh.Revision);
                if (!CutOffBy(fresh).SetEquals(CutOffBy(preview))
                    || !await IsOnlyUpkeepAsync(daemon, request.Network, after, through, cancellation))
                {
                    throw;
                }

                preview = fresh;
            }
        }
    }

    /// <summary>Where the changes are too many to list, only their number can be compared.</summary>
    private static HashSet<string> CutOffBy(PreviewResponse preview) => preview.ChangesOmitted
        ? [.. preview.Trees.Select(delta => $"{delta.Tree}:{delta.Summary?.Unattached}")]
        : [.. preview.Trees.SelectMany(delta => delta.Changes
            .Where(change => change.State == PlacementState.Unattached)
            .Select(change => $"{delta.Tree} {change.Node}"))];

    private static async Task<bool> IsOnlyUpkeepAsync(
        Connection daemon, string network, ulong after, ulong through, CancellationToken cancellation)
    {
        var listed = await daemon.Networks.ListNetworksAsync(new(), cancellationToken: cancellation);
        var history = listed.Networks.FirstOrDefault(status => status.Network.Name == network)?.Cursor.History ?? "";
        var request = new WatchRequest
        {
            Network = network,
            After = new Cursor { History = history, Revision = after },
            IncludeEvents = true,
            WithCauses = true,
        };
        return await daemon.StreamAsync(Retry.Patiently, ReadAsync, cancellation);

        async Task<bool> ReadAsync(CallInvoker invoker)
        {
            using var watch = new NetworkService.NetworkServiceClient(invoker)
                .Watch(request, cancellationToken: cancellation);
            return await watch.ResponseStream.ReadAllAsync(cancellation).SelectMany(response => response.Updates)
                .FirstOrDefaultAsync(update => IsChange(update) || IsLast(update), cancellation) is { } decisive
                && !IsChange(decisive);
        }

        // A snapshot means that the revisions between can no longer be read.
        static bool IsChange(Update update) => update.Reset || update.Events.Count > 0;

        bool IsLast(Update update) => update.Revision >= through && !update.More;
    }
}
