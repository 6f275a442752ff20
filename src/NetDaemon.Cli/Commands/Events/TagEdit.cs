using System.CommandLine;
using System.Diagnostics;
using Grpc.Core;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Events;

/// <summary>
/// Adds and removes single tags. An event replaces them all, so it is applied only to the revision at which they were
/// read, and nobody else's change is undone.
/// </summary>
internal static class TagEdit
{
    public static readonly Option<string[]> Add = Values.ListOption("--add-tag", "TAG", "A tag to add to the others");
    public static readonly Option<string[]> Remove = Values.ListOption("--remove-tag", "TAG", "A tag to take off");

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    public static async Task SendAsync(Call call, UpdateLink update)
    {
        var (adding, removing) = (call.Value(Add) ?? [], call.Value(Remove) ?? []);
        if (update.Mask.Paths.Contains("tags") || adding.Intersect(removing).Any())
        {
            throw new UsageException("Either replace a link's tags, or add some and remove others.");
        }

        update.Mask.Paths.Add("tags");
        var (revision, held) = await EditAsync();
        Text.Warn(removing.Except(held).Select(tag => $"link {update.Link.Id} has no tag \"{tag}\"."));
        await EventCommand.SendAsync(call, [new Event { UpdateLink = update }], ApplyAsync);

        async Task<(ulong, IList<string>)> EditAsync()
        {
            var found = await call.Daemon.State.ListLinksAsync(
                new() { Network = call.Network, Ids = { update.Link.Id } }, cancellationToken: call.Cancellation);
            update.Link.Tags.Clear();
            update.Link.Tags.Add(found.Links[0].Tags.Union(adding).Except(removing));
            return (found.Revision, found.Links[0].Tags);
        }

        async Task<ApplyResponse> ApplyAsync(ApplyRequest request)
        {
            for (var clock = Stopwatch.StartNew(); ; (revision, _) = await EditAsync())
            {
                try
                {
                    var guarded = request.HasIfRevision ? request : new(request) { IfRevision = revision };
                    return await call.Daemon.ApplyAsync(guarded, call.Cancellation);
                }
                catch (RpcException stale) when (stale.StatusCode == StatusCode.Aborted && !request.HasIfRevision)
                {
                    if (clock.Elapsed > Patience)
                    {
                        throw new FailureException(
                            "The network never stood still between reading the tags and writing them; use --tag.",
                            stale);
                    }
                }
            }
        }
    }
}
