using System.CommandLine;
using Grpc.Core;
using NetDaemon.Cli.Commands.Events;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.Client;
using NetDaemon.Formats;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Server.Common;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Files;

/// <summary>`netd load --update`.</summary>
internal static class UpdateCommand
{
    private const string IgpCause = "igp";

    private static readonly Option<bool> Update =
        new("--update") { Description = "Make the network match the file, and keep its trees and what is down" };
    private static readonly Option<bool> Force =
        new("--force") { Description = "Update even if most of the network would go" };
    private static readonly Option<string> FailMissing = new("--fail-missing")
    {
        Description = "Fail what the file lacks with this cause, and do not remove it [default: igp for FRR]",
        HelpName = "CAUSE",
    };

    private static readonly Option<bool> RemoveMissing =
        new("--remove-missing") { Description = "Remove what FRR's database lacks, and do not fail it" };
    private static readonly Option<bool> Exec =
        new("--exec") { Description = "FILE is a shell command, and what it prints is read" };
    private static readonly Option<double?> Every =
        Values.NumberOption("--every", "Update again after each pause of this length, until Ctrl+C", "SECONDS");

    public static Option[] Options =>
        [Update, EventCommand.Preview, EventCommand.IfRevision, Force, FailMissing, RemoveMissing, Exec, Every];

    public static bool IsAskedFor(Call call) => call.Value(Update)
        || (Options.Skip(1).FirstOrDefault(call.Parsed.Has) is { } stray
            ? throw new UsageException($"{stray.Name} needs --update.")
            : false);

    public static async Task RunAsync(Call call)
    {
        if (call.Value(FailMissing) is "" || (call.Value(FailMissing) is not null && call.Value(RemoveMissing)))
        {
            throw new UsageException("--fail-missing needs the name of a cause, and cannot go with --remove-missing.");
        }

        if (call.Value(Every) is not { } seconds)
        {
            Print(call, await UpdateAsync(call, Text.Warn));
            return;
        }

        if (seconds is not (> 0 and <= 86_400) || call.Value(InputOptions.Files).Contains("-")
            || call.Value(EventCommand.Preview) || call.Value(EventCommand.IfRevision) is not null)
        {
            throw new UsageException("--every needs a number above 0 and at most 86400, and goes with none of "
                + "--preview, --if-revision and standard input.");
        }

        try
        {
            await FollowAsync(call, TimeSpan.FromSeconds(seconds));
        }
        catch (Exception) when (call.Cancellation.IsCancellationRequested)
        {
            // Ctrl+C is the ordinary way to end it.
        }
    }

    /// <summary>A round that fails changes nothing, and the next tries again. What stays wrong is said once.</summary>
    private static async Task FollowAsync(Call call, TimeSpan pause)
    {
        for (List<string> said = []; ; await Task.Delay(pause, call.Cancellation))
        {
            List<string> warnings = [];
            try
            {
                Print(call, await UpdateAsync(call, warnings.Add) is { Changed: true } answer ? answer : null);
            }
            catch (Exception error) when (!call.Cancellation.IsCancellationRequested && error
                is RpcException or FailureException or BadFileException or IOException or UnauthorizedAccessException)
            {
                var cause = error is RpcException failed
                    ? Exit.Describe(failed.StatusCode, failed.Status.Detail)
                    : error.Message;
                warnings.Add($"the update failed, and will be tried again: {cause}");
            }

            Text.Warn(warnings.Except(said));
            said = warnings;
        }
    }

    /// <summary>Null where there was no such network, and the file was loaded.</summary>
    private static async Task<UpdateNetworkResponse?> UpdateAsync(Call call, Action<string> warn)
    {
        var draft = await InputOptions.ReadAsync(
            call, open: call.Value(Exec) ? line => CommandOutput.Of(line, call.Cancellation) : null, warn: warn);
        var listed = await call.Daemon.Networks.ListNetworksAsync(new(), cancellationToken: call.Cancellation);
        var network = listed.Networks.FirstOrDefault(status => status.Network.Name == call.Network)?.Network;
        if (network is null && !call.Value(EventCommand.Preview) && call.Value(EventCommand.IfRevision) is null)
        {
            await LoadCommand.LoadAsync(call, draft);
            return null;
        }

        RequireFit(draft, network ?? draft.Network, warn);
        try
        {
            var answer = await call.Daemon.StreamAsync(Retry.IfNeverSent, SendAsync, call.Cancellation);
            answer.Warnings.ToList().ForEach(warn);
            return answer;
        }
        catch (RpcException refusal) when (network is not null
            && refusal.StatusCode is StatusCode.InvalidArgument or StatusCode.AlreadyExists)
        {
            // Where the file is at fault, this names its line.
            (draft.Network.Geometry, draft.Network.Mesh) = (network.Geometry, network.Mesh);
            DraftEngine.Build(draft, call.Cancellation);
            throw;
        }

        async Task<UpdateNetworkResponse> SendAsync(CallInvoker daemon)
        {
            using var progress = new Progress("Comparing");
            using var upload = new NetworkService.NetworkServiceClient(daemon)
                .UpdateNetworkInParts(cancellationToken: call.Cancellation);
            return await upload.SendAllAsync(Parts(call, draft).ToAsyncEnumerable());
        }
    }

    private static void RequireFit(NetworkDraft draft, Network network, Action<string> warn)
    {
        var (held, read) = (ValueText.GeometryOf(network), ValueText.GeometryOf(draft.Network));
        if (held != read && draft.Sites.Any(site => site.Node.Position is not null))
        {
            throw new FailureException($"Network {network.Name} is on the {held}, and the file reads as on the {read}. "
                + $"An update cannot change that; --geometry {held} reads the file as the network is.");
        }

        if (draft.Network.Mesh && !network.Mesh)
        {
            warn($"the file reads as a mesh, and an update cannot make one of network {network.Name}.");
        }

        if (draft.TreeEvents.Count + draft.FailedPairs.Count > 0)
        {
            warn("an update takes only nodes and declared links, and leaves out the file's trees and implicit links.");
        }
    }

    private static IEnumerable<UpdateNetworkRequest> Parts(Call call, NetworkDraft draft)
    {
        var part = new UpdateNetworkRequest
        {
            Network = call.Network,
            Preview = call.Value(EventCommand.Preview),
            Force = call.Value(Force),
            MissingCause = call.Value(FailMissing)
                ?? (draft.Format == FileFormats.Frr && !call.Value(RemoveMissing) ? IgpCause : ""),
        };
        if (call.Value(EventCommand.IfRevision) is { } revision)
        {
            part.IfRevision = revision;
        }

        foreach (var message in LoadCommand.Messages(draft.Network, draft.Events()))
        {
            part.Nodes.Add(message.Events.Select(change => change.Join?.Node).OfType<Node>());
            part.Links.Add(message.Events.Select(change => change.AddLink).OfType<Link>());
            part.Last = message.Last;
            yield return part;
            part = new UpdateNetworkRequest();
        }
    }

    private static void Print(Call call, UpdateNetworkResponse? answer)
    {
        if (answer is not null)
        {
            call.Print(answer, () => DifferenceText.Print(call.Network, answer, call.Value(EventCommand.Preview)));
        }
    }
}
