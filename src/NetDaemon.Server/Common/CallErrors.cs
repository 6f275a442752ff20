using Grpc.Core;
using NetDaemon.Engine.Model;

namespace NetDaemon.Server.Common;

/// <summary>The ways in which any call can end, whatever it asks for.</summary>
internal static class CallErrors
{
    public static RejectedException Stopping() => new(StatusCode.Unavailable, "The daemon is stopping.");

    public static RejectedException OutOfMemory() =>
        RejectedException.Exhausted("memory", null, "the daemon ran out of memory, and the call changed nothing");

    public static RpcException CallerGone() => new(new Status(StatusCode.Cancelled, "The caller has gone."));

    /// <summary>An assembly that cannot be loaded gives an IOException too, and that is the daemon's fault.</summary>
    public static bool IsBrokenConnection(Exception error) =>
        error is IOException and not (FileNotFoundException or FileLoadException);
}
