using Grpc.Core;

namespace NetDaemon.Storage.Etcd;

/// <summary>What etcd's errors mean. It tells them apart by their text, as its own client does.</summary>
internal static class Refusals
{
    private const string NoSpace = "etcdserver: mvcc: database space exceeded";
    private const string Compacted = "etcdserver: mvcc: required revision has been compacted";

    /// <summary>Whether etcd answered, and said no: neither another try nor another member would help.</summary>
    public static bool IsFinal(this RpcException error, bool hasUser) => error.Status switch
    {
        { Detail: "etcdserver: too many requests" or "etcdserver: revision of auth store is old" } => false,

        // These are about one member, whatever their code. A learner's is FailedPrecondition from etcd 3.6 on.
        { Detail: "etcdserver: rpc not supported for learner" or "etcdserver: not capable" } => false,

        // Authentication has just been switched on, and the next connection signs in.
        { Detail: "etcdserver: user name is empty" } => !hasUser,
        _ => error.StatusCode is StatusCode.InvalidArgument or StatusCode.PermissionDenied or StatusCode.NotFound
            or StatusCode.FailedPrecondition or StatusCode.OutOfRange or StatusCode.ResourceExhausted
            or StatusCode.Unimplemented,
    };

    public static JournalException Explained(this RpcException refusal) => new(
        $"etcd refused: {refusal.Status.Detail}." + (refusal.Status.Detail != NoSpace ? "" :
            " Delete networks or raise etcd's quota, then run `etcdctl defrag --cluster` and `etcdctl alarm disarm`."),
        refusal)
    { IsRefusal = true };

    /// <summary>etcd's NOSPACE alarm is on. It then takes reads and deletes, but no put and no new lease.</summary>
    public static bool IsNoSpace(this Exception error) => StatusOf(error)?.Detail == NoSpace;

    public static bool IsCompacted(this Exception error) => StatusOf(error)?.Detail == Compacted;

    public static bool IsDenied(this Exception error) => StatusOf(error)?.StatusCode == StatusCode.PermissionDenied;

    public static string Describe(this Exception error) => error is RpcException { Status: var status }
        ? status.DebugException?.GetBaseException().Message ?? status.Detail
        : error.Message;

    private static Status? StatusOf(Exception error) =>
        (error as RpcException ?? error.InnerException as RpcException)?.Status;
}
