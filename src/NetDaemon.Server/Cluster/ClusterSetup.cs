using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace NetDaemon.Server.Cluster;

internal static class ClusterSetup
{
    public static void AddCluster(this IServiceCollection services, DaemonOptions options)
    {
    }

    public static void UseCluster(this WebApplication app)
    {
    }
}
