using Grpc.Core;
using Microsoft.Extensions.Hosting;

namespace NetDaemon.Server.Common;

internal static class Cancellations
{
    /// <summary>Is cancelled when the caller goes, or the daemon stops.</summary>
    public static CancellationTokenSource EndingOf(this IHostApplicationLifetime lifetime, ServerCallContext call) =>
        CancellationTokenSource.CreateLinkedTokenSource(call.CancellationToken, lifetime.ApplicationStopping);

    /// <summary>Looks at the token after each item, the last too, so a cancelled reader never sees the end.</summary>
    public static IEnumerable<T> UntilCancelled<T>(this IEnumerable<T> items, CancellationToken cancellation)
    {
        foreach (var item in items)
        {
            yield return item;
            cancellation.ThrowIfCancellationRequested();
        }
    }
}
