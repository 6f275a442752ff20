using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using NetDaemon.Server.Networks;
using NetDaemon.Storage.Sqlite;

namespace NetDaemon.Server.Backups;

/// <summary>Tells the operator how the data folder is doing, in the log and in the daemon's health.</summary>
internal sealed partial class FolderReports(HostContext context) : BackgroundService, IHealthCheck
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
                Log(context.Logger, isFault ? LogLevel.Warning : LogLevel.Information, text);
            }
        }
    }

    [LoggerMessage(Message = "{Notice}")]
    private static partial void Log(ILogger logger, LogLevel level, string notice);
}
