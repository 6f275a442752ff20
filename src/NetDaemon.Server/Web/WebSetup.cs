using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using NetDaemon.Server.Settings;
using NetDaemon.Server.Web.Api;

namespace NetDaemon.Server.Web;

/// <summary>The page, and the API as JSON.</summary>
internal static class WebSetup
{
    public static void AddWeb(this IServiceCollection services, DaemonOptions options) =>
        services.AddSingleton(new SiteGuard(options)).AddSingleton<Transcoder>()
            .AddSingleton<PageDocument>();

    public static void UseWeb(this WebApplication app)
    {
        app.Use(app.Services.GetRequiredService<SiteGuard>().AdmitAsync);
        app.Use(PageFiles.ServeAsync);

        // Routing comes after, so that a transcoded call finds its RPC as any other does.
        app.Use(app.Services.GetRequiredService<Transcoder>().ServeAsync);
        app.UseRouting();
        var document = app.Services.GetRequiredService<PageDocument>();
        app.MapMethods("/", [HttpMethods.Get, HttpMethods.Head], document.AnswerAsync).AllowAnonymous();
        app.MapGet("/caller.json", PageDocument.DescribeCallerAsync).AllowAnonymous();
        app.MapGet("/openapi.json", OpenApi.AnswerAsync).AllowAnonymous();
    }
}
