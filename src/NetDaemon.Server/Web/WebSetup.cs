using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace NetDaemon.Server.Web;

internal static class WebSetup
{
    public static void AddWeb(this IServiceCollection services, DaemonOptions options)
    {
    }

    public static void UseWeb(this WebApplication app)
    {
    }
}
