using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using NetDaemon.Server.Settings;

namespace NetDaemon.Server.Backups;

internal static class BackupsSetup
{
    public static void AddBackups(this IServiceCollection services, DaemonOptions options) =>
        services.AddSingleton<AdminEndpoint>().AddHostedService<FolderReports>()
            .AddHealthChecks().AddCheck<FolderReports>("folder");

    public static void UseBackups(this WebApplication app) => app.MapGrpcService<AdminEndpoint>();
}
