using System.CommandLine;
using Grpc.Core;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Events;

/// <summary>Applies a drain only to a revision at which its preview cuts nobody off.</summary>
internal static class Drain
{
    public static readonly Option<bool> Force = new("--force") { Description = "Drain even if nodes are cut off" };

    private const int MostTries = 20;
    private const int MostNames = 100;

    public static Task RunAsync(Call call, Event[] events) => call.Value(Force)
        ? EventCommand.SendAsync(call, events)
        : EventCommand.SendAsync(call, events, request => ApplyUnlessHarmfulAsync(call, request));

    private static async Task<ApplyResponse> ApplyUnlessHarmfulAsync(Call call, ApplyRequest request)
    {
        for (var tries = 1; ; tries++)
        {
            var preview = await EventCommand.PreviewAsync(call, request);
            RequireNobodyCutOff(preview, [.. request.Events.Select(change => change.FailNode?.Id).OfType<string>()]);
            if (request.HasIfRevision)
            {
                return preview.Revision == request.IfRevision
                    ? await call.Daemon.ApplyAsync(request, call.Cancellation)
                    : throw new FailureException(Exit.Describe(StatusCode.Aborted,
                        $"if_revision = {request.IfRevision}: the network is at revision {preview.Revision}"));
            }

            try
            {
                return await PreviewedApply.ApplyAsync(call.Daemon, request, preview, call.Cancellation);
            }
            catch (RpcException stale) when (stale.StatusCode == StatusCode.Aborted)
            {
                // Nobody has read the preview, so a new one that cuts nobody off is as good.
                if (tries == MostTries)
                {
                    throw new FailureException($"The network changed after each of {MostTries} previews, so nothing "
                        + "was drained. Try again, or check with --preview and add --force.", stale);
                }
            }
        }
    }

    private static void RequireNobodyCutOff(PreviewResponse preview, HashSet<string> drained)
    {
        const string Remedy = "Nothing was drained; --force drains all the same.";
        if (preview.ChangesOmitted && (preview.Trees is [] || preview.Trees.Any(tree => tree.Summary.Unattached > 0)))
        {
            throw new FailureException($"The drain changes too many nodes to tell whether any is cut off. {Remedy}");
        }

        // A delta lists a waiting node only where it did not wait before.
        var cutOff = preview.Trees
            .SelectMany(delta => delta.Changes, (delta, change) => (delta.Tree, change.Node, change.State))
            .Where(change => change.State == PlacementState.Unattached && !drained.Contains(change.Node))
            .ToList();
        if (cutOff.Count > 0)
        {
            var names = cutOff.Take(MostNames).GroupBy(change => change.Tree, change => change.Node)
                .Select(nodes => $"{string.Join(", ", nodes.Order(StringComparer.Ordinal))} in tree {nodes.Key}")
                .Concat(cutOff.Count > MostNames ? ["and more, which --preview lists"] : []);
            var count = Text.Count(cutOff.DistinctBy(change => change.Node).Count(), "node");
            throw new FailureException($"The drain would cut off {count}: {string.Join("; ", names)}. {Remedy}");
        }
    }
}
