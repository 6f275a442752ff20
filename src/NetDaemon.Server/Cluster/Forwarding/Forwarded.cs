using Grpc.Core;
using Microsoft.AspNetCore.Http;
using NetDaemon.Server.Access;
using NetDaemon.Storage;
using NetDaemon.Storage.Etcd;

namespace NetDaemon.Server.Cluster.Forwarding;

/// <summary>
/// What one daemon's call to another carries for its caller. It names the member that it is meant for, since an
/// address may have passed to another process. It is passed on only once.
/// </summary>
internal sealed class Forwarded(ServerCallContext caller)
{
    public const string Header = "netd-member";

    private readonly string? _authorization = caller.GetHttpContext().Request.Headers.Authorization;

    public bool IsFromPeer { get; } = caller.GetHttpContext().Request.Headers.ContainsKey(Header);

    public CancellationToken Cancellation { get; } = caller.CancellationToken;

    public Pass? Pass { get; } = Pass.Of(caller);

    /// <summary>Turns away a call that is meant for another member.</summary>
    /// <param name="self">Null where this daemon takes none.</param>
    public static Task AdmitAsync(HttpContext context, RequestDelegate next, string? self)
    {
        if (!context.Request.Headers.TryGetValue(Header, out var member) || member == self)
        {
            return next(context);
        }

        context.Response.ContentType = "application/grpc";
        context.Response.Headers.GrpcStatus = $"{(int)StatusCode.Unavailable}";
        context.Response.Headers.GrpcMessage = "The daemon at this address is stopping, or is another.";
        context.Response.Headers[NotOwnerException.Trailer] = "true";
        return Task.CompletedTask;
    }

    /// <summary>Whether a call that failed so is sure to have changed nothing that it did not answer.</summary>
    public static bool IsUntouched(Exception error) => error is RpcException failed
        && (failed.Trailers.Get(NotOwnerException.Trailer) is not null
            || failed.Status.DebugException is HttpRequestException
            {
                HttpRequestError: HttpRequestError.ConnectionError or HttpRequestError.NameResolutionError
                    or HttpRequestError.SecureConnectionError,
            });

    /// <summary>What the caller is told: the owner's own status, and UNAVAILABLE where there is none.</summary>
    public static Exception Relayed(Exception error, PeerChannel peer) =>
        error is RpcException { Status: { DebugException: null, StatusCode: not StatusCode.Cancelled } status }
            && status.StatusCode != StatusCode.Unavailable
            ? new RpcException(status)
            : new JournalException($"The network's owner, at {peer.Address}, failed: {CauseOf(error, peer)}");

    public Metadata HeadersFor(PeerChannel peer) => _authorization is null
        ? [new(Header, peer.Id)]
        : [new(Header, peer.Id), new("authorization", _authorization)];

    private static string CauseOf(Exception error, PeerChannel peer) =>
        peer.IsGone ? "It has left the daemon cluster." : error.Describe();
}
