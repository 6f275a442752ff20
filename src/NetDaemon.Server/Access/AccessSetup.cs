using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace NetDaemon.Server.Access;

internal static class AccessSetup
{
    public static void AddAccess(this IServiceCollection services, DaemonOptions options)
    {
    }

    public static void UseAccess(this WebApplication app)
    {
    }
}
