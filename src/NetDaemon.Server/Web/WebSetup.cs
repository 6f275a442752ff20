using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using NetDaemon.Server.Web.Api;

namespace NetDaemon.Server.Web;

/// <summary>The page, and the API as JSON.</summary>
internal static class WebSetup
{
    public static void AddWeb(this IServiceCollection services, DaemonOptions options) =>
        services.AddSingleton(new SiteGuard(options)).AddSingleton(new Transcoder(options));

    public static void UseWeb(this WebApplication app)
    {
        app.Use(app.Services.GetRequiredService<SiteGuard>().AdmitAsync);

        // Routing comes after, so that a transcoded call finds its RPC as any other does.
        app.Use(app.Services.GetRequiredService<Transcoder>().ServeAsync);
        app.UseRouting();
        app.MapGet("/openapi.json", OpenApi.AnswerAsync).AllowAnonymous();
    }
}
