using Grpc.AspNetCore.Server;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using NetDaemon.Server.Common;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Rpcs;
using NetDaemon.Server.Telemetry;

namespace NetDaemon.Server.Monitoring;

/// <summary>Health and metrics. The daemon is live while it answers, and ready while no health check fails.</summary>
internal static class MonitoringSetup
{
    private const string Live = "/livez";
    private const string Ready = "/readyz";
    private const string Healthy = "/healthz";
    private const string GrpcCheck = "/grpc.health.v1.Health/Check";
    private const string ReasonHeader = "netd-reason";

    public static bool IsHealth(HttpRequest request) => request.Path.Value is Live or Ready or Healthy;

    public static void AddMonitoring(this IServiceCollection services)
    {
        services.AddMetrics().AddSingleton<Gauges>().AddSingleton<Scraper>().AddSingleton<CallTimer>();
        services.AddSingleton<FailureLog>();
        services.PostConfigure<GrpcServiceOptions>(grpc =>
        {
            grpc.Interceptors.Add<CallTimer>();
            var timer = grpc.Interceptors[^1];
            grpc.Interceptors.Remove(timer);
            grpc.Interceptors.Insert(0, timer);
        });
        services.AddGrpcHealthChecks(health =>
        {
            foreach (var service in RpcTable.Services)
            {
                health.Services.Map(service.FullName, _ => true);
            }
        }).AddCheck<Serving>("serving");
        services.Configure<HealthCheckPublisherOptions>(
            publisher => (publisher.Delay, publisher.Period) = (TimeSpan.Zero, TimeSpan.FromSeconds(1)));
    }

    /// <summary>Holds every call but the two probes back until the networks are recovered.</summary>
    public static void UseMonitoring(this WebApplication app)
    {
        var recovered = app.Services.GetRequiredService<NetworkRegistry>().Recovered;
        app.Use(async (context, next) =>
        {
            if (!recovered.IsCompletedSuccessfully && context.Request.Path.Value is not (Live or Ready))
            {
                await recovered.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                if (!recovered.IsCompletedSuccessfully)
                {
                    context.Response.StatusCode = StatusCodes.Status503ServiceUnavailable;
                    return;
                }
            }

            await next(context);
        });
        app.Use((context, next) => context.Request.Path.Value == GrpcCheck ? AddReasons(context, next) : next(context));
        app.MapGet(Scraper.Path, app.Services.GetRequiredService<Scraper>().AnswerAsync);
        app.MapGrpcHealthChecksService().AllowAnonymous();
        app.MapHealthChecks(Healthy).AllowAnonymous();
        app.MapHealthChecks(Live, new HealthCheckOptions { Predicate = _ => false }).AllowAnonymous();
        app.MapHealthChecks(Ready, new HealthCheckOptions { ResponseWriter = WriteWithReasons }).AllowAnonymous();
    }

    private static Task WriteWithReasons(HttpContext context, HealthReport report)
    {
        context.Response.ContentType = "text/plain";
        return context.Response.WriteAsync(string.Join('\n', [report.Status.ToString(), .. ReasonsIn(report), ""]));
    }

    /// <summary>gRPC's answer has no field for a reason, so it goes into a header, which holds only ASCII.</summary>
    private static async Task AddReasons(HttpContext context, RequestDelegate next)
    {
        var report = await context.RequestServices.GetRequiredService<HealthCheckService>().CheckHealthAsync();
        if (string.Join(' ', ReasonsIn(report)) is { Length: > 0 } reasons)
        {
            context.Response.Headers[ReasonHeader] =
                string.Concat(reasons.Select(letter => letter is >= ' ' and <= '~' ? letter : '?'));
        }

        await next(context);
    }

    private static IEnumerable<string?> ReasonsIn(HealthReport report) =>
        report.Entries.Values.Where(entry => entry.Status != HealthStatus.Healthy).Select(entry => entry.Description);

    private sealed class Serving(NetworkRegistry networks, IHostApplicationLifetime lifetime) : IHealthCheck
    {
        public Task<HealthCheckResult> CheckHealthAsync(
            HealthCheckContext context, CancellationToken cancellationToken) => Task.FromResult(
            lifetime.ApplicationStopping.IsCancellationRequested
                ? HealthCheckResult.Unhealthy(CallErrors.Stopping().Message)
            : !networks.Recovered.IsCompletedSuccessfully ? HealthCheckResult.Unhealthy("The daemon is recovering.")
            : HealthCheckResult.Healthy());
    }
}
