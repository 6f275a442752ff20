using Microsoft.Extensions.Logging;

namespace NetDaemon.Server.Cluster;

internal static partial class ClusterLog
{
    [LoggerMessage(LogLevel.Information, "This daemon is member {Member} of the daemon cluster, at {Address}")]
    public static partial void Joined(this ILogger logger, string member, string address);

    [LoggerMessage(LogLevel.Warning, "This daemon is not ready, and keeps trying: {Cause}")]
    public static partial void OutOfTouch(this ILogger logger, string cause);

    [LoggerMessage(LogLevel.Information, "This daemon is in touch with etcd again")]
    public static partial void BackInTouch(this ILogger logger);

    [LoggerMessage(LogLevel.Information, "Member {Member} at {Address} has left the daemon cluster")]
    public static partial void MemberLeft(this ILogger logger, string member, string address);

    [LoggerMessage(LogLevel.Information, "The list of networks was read again, because {Cause}")]
    public static partial void Reread(this ILogger logger, string cause);

    [LoggerMessage(LogLevel.Information, "This daemon owns network {Network} from revision {Revision}")]
    public static partial void OwnershipGained(this ILogger logger, string network, ulong revision);

    [LoggerMessage(LogLevel.Information, "This daemon no longer owns network {Network}, as of revision {Revision}")]
    public static partial void OwnershipLost(this ILogger logger, string network, ulong revision);
}
