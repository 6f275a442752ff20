using Grpc.AspNetCore.Server;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using NetDaemon.Server.Cluster.Forwarding;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Settings;

namespace NetDaemon.Server.Cluster;

internal static class ClusterSetup
{
    public static void AddCluster(this IServiceCollection services, DaemonOptions options)
    {
        if (options.Cluster is not null)
        {
            services.AddSingleton<ClusterNetworks>().AddSingleton<Membership>();
            services.Replace(
                ServiceDescriptor.Singleton<INetworkStore>(all => all.GetRequiredService<ClusterNetworks>()));
            services.AddSingleton<CallRouter>();
            services.Configure<GrpcServiceOptions>(grpc => grpc.Interceptors.Add<CallRouter>());
            services.AddHealthChecks().AddCheck<Membership>("cluster");
        }
    }

    public static void UseCluster(this WebApplication app)
    {
        var self = app.Services.GetService<ClusterNetworks>()?.Journal.Store.Self;
        var stopping = app.Lifetime.ApplicationStopping;
        app.Use((context, next) => Forwarded.AdmitAsync(context, next, stopping.IsCancellationRequested ? null : self));
        app.MapGrpcService<ClusterEndpoint>();
    }
}
