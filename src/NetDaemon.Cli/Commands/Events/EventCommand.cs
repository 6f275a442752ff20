using System.CommandLine;
using NetDaemon.Cli.Commands.Agents;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Events;

/// <summary>What the commands that send events share.</summary>
internal static class EventCommand
{
    public static readonly Option<bool> Preview =
        new("--preview") { Description = "Say what would happen, and change nothing" };

    public static readonly Option<ulong?> IfRevision =
        new("--if-revision") { Description = "Only if the network is at this revision" };

    public static readonly Option<bool> Connectivity =
        new("--connectivity") { Description = "Show the number of components after each event" };

    /// <summary>Makes a command send its events as one request.</summary>
    public static Command Sends(this Command command, Func<Call, IEnumerable<Event>> events) =>
        command.SendsBy(call => SendAsync(call, events(call)));

    public static Command Sends(this Command command, Func<Call, Event> change) =>
        command.Sends(call => [change(call)]);

    /// <summary>For a command that does more, and calls <see cref="SendAsync"/> itself.</summary>
    public static Command SendsBy(this Command command, Func<Call, Task> work) =>
        command.With(Preview, IfRevision, Connectivity).With(WaitOptions.All).OnNetwork(work);

    /// <param name="apply">Stands in for the plain way to apply the request.</param>
    public static async Task SendAsync(
        Call call, IEnumerable<Event> events, Func<ApplyRequest, Task<ApplyResponse>>? apply = null)
    {
        var (wait, request) = (WaitOptions.Read(call), RequestOf(call, events));
        await new DaemonFormat(call).RequireAsync(request.Events);
        if (!call.Value(Preview))
        {
            var answer = await (apply?.Invoke(request) ?? call.Daemon.ApplyAsync(request, call.Cancellation));
            Print(call, answer);
            await WaitOptions.WaitAsync(call, wait, answer.Revision);
            return;
        }

        if (call.Value(IfRevision) is not null || call.Value(Connectivity) || wait is not null)
        {
            throw new UsageException("--preview goes with none of --if-revision, --connectivity and --wait.");
        }

        var preview = await PreviewAsync(call, request);
        Text.Warn(preview.Warnings);
        call.Print(preview, () =>
            Print($"preview on revision {preview.Revision}", preview.Trees, preview.ChangesOmitted, preview.StillDown));
    }

    public static async Task<PreviewResponse> PreviewAsync(Call call, ApplyRequest request)
    {
        var question = new PreviewRequest { Network = request.Network, Events = { request.Events } };
        return await call.Daemon.Networks.PreviewAsync(question, cancellationToken: call.Cancellation);
    }

    public static ApplyRequest RequestOf(Call call, IEnumerable<Event> events)
    {
        var request = new ApplyRequest
        {
            Network = call.Network,
            Events = { events },
            ReturnChanges = true,
            ReportConnectivity = call.Value(Connectivity),
        };
        if (call.Value(IfRevision) is { } revision)
        {
            request.IfRevision = revision;
        }

        return request;
    }

    public static void Print(Call call, ApplyResponse answer)
    {
        Text.Warn(answer.Warnings);
        var components = string.Join(", ", answer.Connectivity.Select(after => after.Components));
        var heading = $"revision {answer.Revision}{(components.Length > 0 ? $", components: {components}" : "")}";
        call.Print(answer, () => Print(heading, answer.Trees, answer.ChangesOmitted, answer.StillDown));
    }

    private static void Print(string heading, IEnumerable<TreeDelta> deltas, bool changesOmitted, StillDown? down)
    {
        DeltaText.Print(changesOmitted ? $"{heading} (too many changes to list)" : heading, deltas);
        Text.PrintLines(CauseText.Lines(down, "is still down").Select(line => $"  {line}"));
    }
}
