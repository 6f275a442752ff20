using Grpc.Core;
using NetDaemon.V1;

namespace NetDaemon.Client;

/// <summary>Tells a broken connection from the daemon's own word.</summary>
internal static class Faults
{
    public static RpcException Broken(string why) => new(new Status(StatusCode.Unavailable, why));

    /// <summary>Whether another try, or another address, may do better.</summary>
    public static bool IsTransient(RpcException error) =>
        error.StatusCode == StatusCode.Unavailable
            || error.Status.DebugException is IOException or HttpRequestException;

    /// <summary>Whether the call cannot have reached a daemon.</summary>
    public static bool WasNeverSent(RpcException error) =>
        error.Status.DebugException is OperationCanceledException { InnerException: TimeoutException }
        || (error.Status.DebugException as HttpRequestException)?.HttpRequestError
            is HttpRequestError.ConnectionError or HttpRequestError.NameResolutionError
            or HttpRequestError.SecureConnectionError or HttpRequestError.VersionNegotiationError;

    public static bool IsOfTls(Exception error) => (error as RpcException)?.Status.DebugException
        is HttpRequestException { HttpRequestError: HttpRequestError.SecureConnectionError };

    /// <summary>Why no connection could be made. For TLS the outer message only points to the inner one.</summary>
    public static string CauseOf(Exception error) => (error as RpcException)?.Status.DebugException is { } cause
        ? (IsOfTls(error) ? cause.InnerException ?? cause : cause).Message
        : error.Message;

    /// <summary>The exception that a caller gets for a failure that is final.</summary>
    public static RpcException Typed(RpcException error) => error.StatusCode switch
    {
        _ when IsTransient(error) => new UnavailableException(error),
        StatusCode.Cancelled or StatusCode.DeadlineExceeded or StatusCode.Internal or StatusCode.Unknown
            or StatusCode.DataLoss => error,
        _ => RejectionException.Of(new Rejection { Code = (int)error.StatusCode, Message = error.Status.Detail }),
    };
}
