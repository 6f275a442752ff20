using Grpc.AspNetCore.Server.Model;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using NetDaemon.Server.Access;
using NetDaemon.Server.Agents;
using NetDaemon.Server.Backups;
using NetDaemon.Server.Cluster;
using NetDaemon.Server.Monitoring;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Optimizing;
using NetDaemon.Server.Reading;
using NetDaemon.Server.Services;
using NetDaemon.Server.Settings;
using NetDaemon.Server.Transport;
using NetDaemon.Server.Upkeep;
using NetDaemon.Server.Watching;
using NetDaemon.Server.Web;
using NetDaemon.Storage;

namespace NetDaemon.Server;

/// <summary>A running daemon. Its ports open at once, and calls wait until every network is recovered.</summary>
internal sealed class Daemon : IAsyncDisposable
{
    private readonly IJournal _journal;
    private readonly WebApplication _app;
    private readonly Ports _ports;
    private readonly NetworkRegistry _networks;
    private readonly Membership? _membership;

    private Daemon(WebApplication app, IJournal journal)
    {
        (_app, _journal, _ports) = (app, journal, app.Services.GetRequiredService<Ports>());
        _networks = _app.Services.GetRequiredService<NetworkRegistry>();
        _membership = _app.Services.GetService<Membership>();
    }

    public Uri Address => _ports.Address;

    public Uri? HttpAddress => _ports.HttpAddress;

    /// <param name="journal">By default the one that the options name. The daemon disposes of it.</param>
    public static async Task<Daemon> StartAsync(
        DaemonOptions options, Action<ILoggingBuilder> logging, IJournal? journal = null)
    {
        // A long request holds a thread of the pool, and other networks must not wait for the pool to grow.
        ThreadPool.GetMinThreads(out var workers, out var ports);
        ThreadPool.SetMinThreads(Math.Max(workers, Environment.ProcessorCount + 8), ports);

        // Each of the two takes a tenth of a second or more.
        var opening = Task.Run(() => journal ?? Journals.Open(options));
        var app = Build(options, () => opening.Result, logging);
        await ((Task)opening).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!opening.IsCompletedSuccessfully)
        {
            await app.DisposeAsync();
        }

        var daemon = new Daemon(app, await opening);
        try
        {
            var recovering = options.Cluster is null
                ? Task.Run(daemon._app.Services.GetRequiredService<FolderNetworks>().RecoverAsync)
                : Task.CompletedTask;
            await Task.WhenAll(recovering, daemon.ListenAsync());
            await (daemon._membership?.JoinAsync(daemon.Address) ?? Task.CompletedTask);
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
        var ending = EndCallsAsync();
        await (_membership?.LeaveAsync(ending) ?? ending);
        await _app.StopAsync();
        await _networks.CloseAsync();
        await _app.DisposeAsync();
        _journal.Dispose();
    }

    private async Task ListenAsync()
    {
        MapEndpoints(_app);
        await _app.StartAsync();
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

    /// <param name="journal">Called only once the journal is open.</param>
    private static WebApplication Build(DaemonOptions options, Func<IJournal> journal, Action<ILoggingBuilder> logging)
    {
        // The empty builder reads no settings file and no variable, so nothing but the options opens a port.
        var builder =
            WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        var ports = new Ports(options);
        builder.WebHost.UseKestrelCore().ConfigureKestrel(ports.Configure);
        logging(
            builder.Logging.SetMinimumLevel(LogLevel.Warning)
                .AddFilter("Microsoft.Extensions.Hosting", LogLevel.None)
                .AddFilter("Microsoft.Extensions.Diagnostics.HealthChecks", LogLevel.None));
        AddServices(builder.Services.AddSingleton(ports), options, journal);
        return builder.Build();
    }

    private static void AddServices(IServiceCollection services, DaemonOptions options, Func<IJournal> journal)
    {
        // Streams end by themselves when the daemon stops; this only cuts off peers that do not read.
        services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromMilliseconds(500));
        services.AddRoutingCore();
        services.AddGrpc(grpc =>
        {
            grpc.MaxReceiveMessageSize = options.RequestBytes;
            grpc.Interceptors.Add<Calls>();
        });
        services.AddGrpcReflection();
        services.AddSingleton(options).AddSingleton<Calls>().AddSingleton<LongWork>().AddSingleton<NetworkRegistry>();
        services.AddSingleton<HeapReserve>().AddSingleton<FolderNetworks>().AddSingleton<OpenListings>()
            .AddSingleton<OpenProposals>();
        services.AddSingleton<INetworkStore>(all => all.GetRequiredService<FolderNetworks>());
        services.AddSingleton<AgentRegistry>().AddSingleton<AgentEndpoint>().AddSingleton<SharedUpdates>();
        services.AddSingleton(all => new HostContext(journal(), options, all.GetRequiredService<ILogger<Daemon>>()));
        services.AddHostedService<UpkeepScheduler>();
        services.AddSingleton<IServiceMethodProvider<WatchEndpoint>, WatchEndpoint.Binding>();
        services.AddMonitoring();
        services.AddAccess(options);
        services.AddCluster(options);
        services.AddBackups(options);
        services.AddWeb(options);
        services.AddDecoding();
    }

    private static void MapEndpoints(WebApplication app)
    {
        app.UseWeb();
        app.UseAccess();
        app.UseMonitoring();
        app.UseCluster();
        app.UseBackups();
        app.MapGrpcService<NetworkEndpoint>();
        app.MapGrpcService<WatchEndpoint>().WithOrder(-1);
        app.MapGrpcService<QueryEndpoint>();
        app.MapGrpcService<RouteEndpoint>();
        app.MapGrpcService<StateEndpoint>();
        app.MapGrpcService<AgentEndpoint>();
        app.MapGrpcReflectionService();
    }
}
