using System.Globalization;
using Grpc.Core;
using NetDaemon.Client;
using NetDaemon.Server.Networks;
using NetDaemon.Storage;
using NetDaemon.V1;

namespace NetDaemon.Cli.Common;

/// <summary>
/// Keeps events from a daemon that would misread them. Release 0.2.0 ignores the fields that it does not know, so a
/// restore of one cause would lift any failure.
/// </summary>
internal sealed class DaemonFormat(Call call)
{
    private int _known = FormatVersions.First;

    /// <summary>Asks the daemon only for events that need more than it is known to read.</summary>
    public async ValueTask RequireAsync(IList<Event> events)
    {
        var needed = NeededFormat.Of(events);
        _known = needed <= _known
            ? _known
            : await call.Daemon.StreamAsync(Retry.Patiently, AskAsync, call.Cancellation);
        if (needed > _known)
        {
            throw new FailureException(
                "The daemon is too old for this request, and would misread it: it needs a release that reads "
                + $"format version {needed}. The request was not sent.");
        }
    }

    private async Task<int> AskAsync(CallInvoker daemon)
    {
        using var listing = new NetworkService.NetworkServiceClient(daemon)
            .ListNetworksAsync(new ListNetworksRequest(), cancellationToken: call.Cancellation);
        await listing;
        var given = listing.GetTrailers().GetValue(NeededFormat.Trailer);
        return int.TryParse(given, CultureInfo.InvariantCulture, out var version) ? version : FormatVersions.First;
    }
}
