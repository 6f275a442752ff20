using System.Net;
using Grpc.AspNetCore.Server.Model;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Optimizing;
using NetDaemon.Server.Services;
using NetDaemon.Storage;
using NetDaemon.Storage.Sqlite;
using NetDaemon.V1;

namespace NetDaemon.Server;

/// <summary>A running daemon. Its ports open only when every network has been recovered.</summary>
internal sealed class Daemon : IAsyncDisposable
{
    private const int StreamsPerConnection = 20_000;

    private readonly IJournal _journal;
    private readonly WebApplication _app;
    private NetworkRegistry? _networks;
    private ListenOptions? _grpc;
    private ListenOptions? _http;

    private Daemon(DaemonOptions options, IJournal journal, Action<ILoggingBuilder> logging)
    {
        _journal = journal;

        // The empty builder reads no settings file and no variable, so nothing but the options opens a port.
        var builder =
            WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => Listen(kestrel, options));
        logging(
            builder.Logging.SetMinimumLevel(LogLevel.Warning).AddFilter("Microsoft.Extensions.Hosting", LogLevel.None));
        AddServices(builder.Services, options, journal);
        _app = builder.Build();
        MapEndpoints(_app);
    }

    public Uri Address => new($"http://{_grpc!.IPEndPoint}");

    public Uri? HttpAddress => _http is null ? null : new Uri($"http://{_http.IPEndPoint}");

    /// <param name="journal">By default SQLite, in the options' folder. The daemon disposes of it.</param>
    public static async Task<Daemon> StartAsync(
        DaemonOptions options, Action<ILoggingBuilder> logging, IJournal? journal = null)
    {
        // A long request holds a thread of the pool, and other networks must not wait for the pool to grow.
        ThreadPool.GetMinThreads(out var workers, out var ports);
        ThreadPool.SetMinThreads(Math.Max(workers, Environment.ProcessorCount + 8), ports);

        var daemon = new Daemon(options, journal ?? new SqliteJournal(options.DataFolder), logging);
        try
        {
            daemon._networks = daemon._app.Services.GetRequiredService<NetworkRegistry>();
            await daemon._app.StartAsync();
            return daemon;
        }
        catch
        {
            await daemon.DisposeAsync();
            throw;
        }
    }

    /// <summary>Ends after SIGTERM or Ctrl+C, or when cancelled.</summary>
    public async Task WaitForShutdownAsync(CancellationToken cancellation)
    {
        using var either =
            CancellationTokenSource.CreateLinkedTokenSource(cancellation, _app.Lifetime.ApplicationStopping);
        await Task.Delay(Timeout.Infinite, either.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public async ValueTask DisposeAsync()
    {
        await EndCallsAsync();
        await _app.StopAsync();
        await (_networks?.CloseAsync() ?? Task.CompletedTask);
        await _app.DisposeAsync();
        _journal.Dispose();
    }

    /// <summary>
    /// Kestrel closes a connection the moment its last call ends, and a client that is still writing then loses the
    /// status.
    /// </summary>
    private async Task EndCallsAsync()
    {
        var (calls, pause) = (_app.Services.GetRequiredService<Calls>(), TimeSpan.FromMilliseconds(100));
        _app.Lifetime.StopApplication();
        for (var waits = 0; calls.Open > 0 && waits < 10; waits++)
        {
            await Task.Delay(pause);
        }

        await Task.Delay(pause);
    }

    private static void AddServices(IServiceCollection services, DaemonOptions options, IJournal journal)
    {
        // Streams end by themselves when the daemon stops; this only cuts off peers that do not read.
        services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(2));
        services.AddRoutingCore();
        services.AddGrpc(grpc =>
        {
            grpc.MaxReceiveMessageSize = options.RequestBytes;
            grpc.Interceptors.Add<Calls>();
        });
        services.AddGrpcReflection();
        services.AddGrpcHealthChecks(health =>
        {
            foreach (var service in new[]
            {
                NetworkService.Descriptor, QueryService.Descriptor, RouteService.Descriptor, AgentService.Descriptor,
            })
            {
                health.Services.Map(service.FullName, _ => true);
            }
        }).AddCheck("recovered", () => HealthCheckResult.Healthy());
        services.Configure<HealthCheckPublisherOptions>(publisher => publisher.Delay = TimeSpan.Zero);

        services.AddSingleton(options).AddSingleton<Calls>().AddSingleton<LongWork>().AddSingleton<NetworkRegistry>();
        services.AddSingleton<AgentEndpoint>();
        services.AddSingleton(all => new HostContext(journal, options, all.GetRequiredService<ILogger<Daemon>>()));
        services.AddHostedService<IdleOptimizer>();
        services.AddSingleton<IServiceMethodProvider<WatchEndpoint>, WatchEndpoint.Binding>();
    }

    private static void MapEndpoints(WebApplication app)
    {
        app.MapGrpcService<NetworkEndpoint>();
        app.MapGrpcService<WatchEndpoint>().WithOrder(-1);
        app.MapGrpcService<QueryEndpoint>();
        app.MapGrpcService<RouteEndpoint>();
        app.MapGrpcService<AgentEndpoint>();
        app.MapGrpcHealthChecksService();
        app.MapGrpcReflectionService();
        app.MapHealthChecks("/healthz");
    }

    private void Listen(KestrelServerOptions kestrel, DaemonOptions options)
    {
        kestrel.Limits.Http2.MaxStreamsPerConnection = StreamsPerConnection;

        // gRPC bounds each message itself, and higher than Kestrel would.
        kestrel.Limits.MaxRequestBodySize = null;

        // A subscriber that reads slowly is served at its own pace.
        kestrel.Limits.MinResponseDataRate = null;
        kestrel.Listen(options.Listen, port => (_grpc = port).Protocols = HttpProtocols.Http2);
        if (options.Http is IPEndPoint http)
        {
            kestrel.Listen(http, port => (_http = port).Protocols = HttpProtocols.Http1);
        }
    }
}
