using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Telemetry;
using NetDaemon.Storage.Sqlite;

namespace NetDaemon.Server.Backups;

/// <summary>Tells the operator how the data folder is doing, in the log and in the daemon's health.</summary>
internal sealed partial class FolderReports(HostContext context, FailureLog failures) : BackgroundService, IHealthCheck
{
    /// <summary>A daemon that cannot write stays ready, since reads, watches and deletions go on.</summary>
    Task<HealthCheckResult> IHealthCheck.CheckHealthAsync(HealthCheckContext check, CancellationToken cancellation) =>
        Task.FromResult(context.Journal is SqliteJournal { Outage: { } outage }
            ? HealthCheckResult.Degraded(outage.Message)
            : HealthCheckResult.Healthy());

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (context.Journal is SqliteJournal journal)
        {
            await foreach (var (isFault, text) in journal.Notices.ReadAllAsync(stoppingToken))
            {
                if (isFault)
                {
                    failures.Report("folder", text);
                }
                else
                {
                    Tell(context.Logger, text);
                }
            }
        }
    }

    [LoggerMessage(LogLevel.Information, "{Notice}")]
    private static partial void Tell(ILogger logger, string notice);
}
