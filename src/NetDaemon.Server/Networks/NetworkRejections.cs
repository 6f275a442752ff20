using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Storage;

namespace NetDaemon.Server.Networks;

internal static class NetworkRejections
{
    public static RejectedException Missing(string name, string field = "network") => name.Length == 0
        ? RejectedException.Invalid(field, name, "must not be empty")
        : RejectedException.NotFound(field, name, "there is no such network");

    public static RejectedException Taken(string name) =>
        RejectedException.Because(StatusCode.AlreadyExists, "network.name", name, "a network has this name already");

    public static RejectedException Deleted(string name) =>
        RejectedException.NotFound("network", name, "the network was deleted");

    public static RejectedException TooMany(string name, int most) =>
        RejectedException.Exhausted("network.name", name, $"a daemon holds at most {most} networks");

    public static RejectedException NeedsUpgrade(JournalException refusal) =>
        new(StatusCode.FailedPrecondition, refusal.Message);
}
