using Grpc.Core;
using NetDaemon.V1;

namespace NetDaemon.Client;

/// <summary>No daemon answered in time. A change that was sent may or may not have been made.</summary>
public sealed class UnavailableException : RpcException
{
    internal UnavailableException(RpcException last)
        : base(new Status(StatusCode.Unavailable, last.Status.Detail, last.Status.DebugException))
    {
    }
}

/// <summary>The daemon refused a request, and changed nothing. The common causes have a subclass each.</summary>
public class RejectionException : RpcException
{
    private protected RejectionException(Rejection rejection)
        : base(new Status((StatusCode)rejection.Code, rejection.Message), rejection.Message) =>
        EventIndex = rejection.HasEventIndex ? (int)rejection.EventIndex : null;

    /// <summary>Counted from 0, where one event of the request is the cause.</summary>
    public int? EventIndex { get; }

    internal static RejectionException Of(Rejection rejection) => (StatusCode)rejection.Code switch
    {
        StatusCode.InvalidArgument => new InvalidArgumentException(rejection),
        StatusCode.NotFound => new NotFoundException(rejection),
        StatusCode.AlreadyExists => new AlreadyExistsException(rejection),
        StatusCode.FailedPrecondition => new FailedPreconditionException(rejection),
        StatusCode.ResourceExhausted => new ResourceExhaustedException(rejection),
        StatusCode.Aborted => new AbortedException(rejection),
        StatusCode.Unauthenticated => new UnauthenticatedException(rejection),
        StatusCode.PermissionDenied => new PermissionDeniedException(rejection),
        _ => new RejectionException(rejection),
    };
}

/// <summary>A bad value.</summary>
public sealed class InvalidArgumentException : RejectionException
{
    internal InvalidArgumentException(Rejection rejection) : base(rejection) { }
}

/// <summary>An unknown network, node, link or tree.</summary>
public sealed class NotFoundException : RejectionException
{
    internal NotFoundException(Rejection rejection) : base(rejection) { }
}

/// <summary>An id that is in use.</summary>
public sealed class AlreadyExistsException : RejectionException
{
    internal AlreadyExistsException(Rejection rejection) : base(rejection) { }
}

/// <summary>A tree's only root or source would leave.</summary>
public sealed class FailedPreconditionException : RejectionException
{
    internal FailedPreconditionException(Rejection rejection) : base(rejection) { }
}

/// <summary>A request past a limit.</summary>
public sealed class ResourceExhaustedException : RejectionException
{
    internal ResourceExhaustedException(Rejection rejection) : base(rejection) { }
}

/// <summary>The network is not at `if_revision`, or the request was refused on a stream that then broke.</summary>
public sealed class AbortedException : RejectionException
{
    internal AbortedException(Rejection rejection) : base(rejection) { }
}

/// <summary>The token or the client's certificate is missing, or the token is not known.</summary>
public sealed class UnauthenticatedException : RejectionException
{
    internal UnauthenticatedException(Rejection rejection) : base(rejection) { }
}

/// <summary>The token has too few rights.</summary>
public sealed class PermissionDeniedException : RejectionException
{
    internal PermissionDeniedException(Rejection rejection) : base(rejection) { }
}
