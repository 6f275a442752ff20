using Grpc.AspNetCore.Server;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using NetDaemon.Server.Settings;
using NetDaemon.Server.Transport;

namespace NetDaemon.Server.Access;

internal static class AccessSetup
{
    public static void AddAccess(this IServiceCollection services, DaemonOptions options)
    {
        services.AddSingleton(options.Access);
        if (OperatingSystem.IsLinux())
        {
            services.AddSingleton<SocketTransportFactory>()
                .Replace(ServiceDescriptor.Singleton<IConnectionListenerFactory, DescriptorGuard>());
        }

        if (options.Access is not { Tokens: null, Tls: null })
        {
            services.AddSingleton<CredentialCheck>().AddHostedService<Reloader>();
        }

        if (options.Access.Tokens is not null)
        {
            services.AddSingleton<NodeWrites>().AddSingleton<RightsCheck>();
            services.Configure<GrpcServiceOptions>(grpc => grpc.Interceptors.Add<RightsCheck>());
        }
    }

    public static void UseAccess(this WebApplication app)
    {
        if (app.Services.GetService<CredentialCheck>() is { } credentials)
        {
            app.Use(credentials.AdmitAsync);
        }

        var reserve = app.Services.GetRequiredService<HeapReserve>();
        app.Use(new RequestSize(app.Services.GetRequiredService<DaemonOptions>().RequestBytes).LimitAsync);
        app.Use((context, next) => RequestBodyReader.InstallAsync(context, next, reserve));
    }
}
