using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Agents;

/// <summary>The options with which a command waits until the routers have installed a revision.</summary>
internal static class WaitOptions
{
    private const int MostNamed = 10;

    private static readonly Option<double?> Wait = Values.NumberOption(
        "--wait", "Wait at most so many seconds until the revision is installed wherever it matters");

    private static readonly Option<bool> ReportingOnly =
        new("--reporting-only") { Description = "With --wait, leave out the nodes for which no agent has reported" };

    private static readonly Option<bool> RequireFollowed =
        new("--require-followed") { Description = "With --wait, fail where agents do not follow a tree" };

    public static Option[] All => [Wait, ReportingOnly, RequireFollowed];

    /// <summary>Null where the command is not to wait.</summary>
    public static AwaitInstalledRequest? Read(Call call) => call.Value(Wait) switch
    {
        null => Array.Find([ReportingOnly, RequireFollowed], flag => call.Value(flag)) is { } flag
            ? throw new UsageException($"{flag.Name} needs --wait.")
            : null,
        >= 0 and <= 3600 and var seconds =>
            new() { Network = call.Network, Seconds = seconds, ReportingOnly = call.Value(ReportingOnly) },
        _ => throw new UsageException("--wait takes from 0 to 3600 seconds."),
    };

    /// <param name="revision">Null for the latest.</param>
    public static async Task WaitAsync(Call call, AwaitInstalledRequest? wait, ulong? revision)
    {
        if (wait is null)
        {
            return;
        }

        if (revision is not null)
        {
            wait.Revision = revision.Value;
        }

        var result = await call.Daemon.Client.Agents.AwaitInstalledAsync(wait, cancellationToken: call.Cancellation);
        if (!result.Installed)
        {
            var named = string.Join("; ", result.Pending.Take(MostNamed).Select(Describe));
            var others = result.Pending.Count > MostNamed ? "; and others" : "";
            throw new FailureException($"Revision {result.Revision} stands, but is not installed: {named}{others}.");
        }

        var unfollowed = string.Join("; ", result.Unfollowed.Take(MostNamed).Select(Describe))
            + (result.UnfollowedCount > MostNamed ? $"; and {result.UnfollowedCount - MostNamed} more" : "");
        if (call.Value(RequireFollowed) && result is not { HasUnfollowedCount: true, UnfollowedCount: 0 })
        {
            var cause = result.HasUnfollowedCount ? unfollowed : "this daemon is too old to say who follows a tree";
            throw new FailureException($"Revision {result.Revision} stands, but {cause}.");
        }

        if (result.UnfollowedCount > 0)
        {
            Text.Warn($"Revision {result.Revision} is installed, but {unfollowed}.");
        }
    }

    private static string Describe(UnfollowedTree tree) => tree.Nodes.Count == 0
        ? $"no agent follows tree {tree.Tree}"
        : $"tree {tree.Tree} is not followed at {string.Join(", ", tree.Nodes)}";

    private static string Describe(AgentStatus agent) => agent.State switch
    {
        AgentState.Failed => $"{agent.Node} failed ({agent.Failure.Message})",
        AgentState.Absent => $"{agent.Node} has no agent",
        _ => $"{agent.Node} lags",
    };
}
