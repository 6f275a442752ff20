using System.Collections.Concurrent;
using System.Net;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using NetDaemon.V1;

namespace NetDaemon.EndToEnd.Tests.Bench;

/// <summary>Stands in front of a real daemon, and sends subscribers other updates in place of each.</summary>
internal sealed class TamperingProxy(
    NetworkService.NetworkServiceClient daemon, Func<Update, IEnumerable<Update>> tamper)
    : NetworkService.NetworkServiceBase, IAsyncDisposable
{
    private WebApplication _app = null!;

    public string Address => _app.Urls.Single();

    /// <summary>The names of the networks that were loaded through it.</summary>
    public ConcurrentQueue<string> Loaded { get; } = new();

    /// <summary>Whether its listings lack their trailer, as those of release 0.2.0 do.</summary>
    public bool PassesForOld { get; init; }

    /// <summary>Runs before a preview's answer is passed on.</summary>
    public Func<Task> AfterPreview { get; init; } = () => Task.CompletedTask;

    public async Task StartAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
            kestrel.Listen(IPAddress.Loopback, 0, port => port.Protocols = HttpProtocols.Http2));
        builder.Services.AddRoutingCore().AddSingleton(this).AddGrpc();
        _app = builder.Build();
        _app.MapGrpcService<TamperingProxy>();
        await _app.StartAsync();
    }

    public override async Task<ListNetworksResponse> ListNetworks(
        ListNetworksRequest request, ServerCallContext context)
    {
        using var call = daemon.ListNetworksAsync(request);
        var answer = await call;
        call.GetTrailers().Where(_ => !PassesForOld).ToList().ForEach(context.ResponseTrailers.Add);
        return answer;
    }

    public override async Task<PreviewResponse> Preview(PreviewRequest request, ServerCallContext context)
    {
        var answer = await daemon.PreviewAsync(request);
        await AfterPreview();
        return answer;
    }

    public override Task<DeleteNetworkResponse> DeleteNetwork(
        DeleteNetworkRequest request, ServerCallContext context) => daemon.DeleteNetworkAsync(request).ResponseAsync;

    public override async Task<LoadNetworkResponse> LoadNetwork(
        IAsyncStreamReader<LoadNetworkRequest> requestStream, ServerCallContext context)
    {
        using var call = daemon.LoadNetwork(cancellationToken: context.CancellationToken);
        await CopyAsync(requestStream, call.RequestStream);
        var answer = await call;
        Loaded.Enqueue(answer.Status.Network.Name);
        return answer;
    }

    public override async Task Apply(
        IAsyncStreamReader<ApplyRequest> requestStream,
        IServerStreamWriter<ApplyResponse> responseStream,
        ServerCallContext context)
    {
        using var call = daemon.Apply(cancellationToken: context.CancellationToken);
        await Task.WhenAll(
            CopyAsync(requestStream, call.RequestStream), CopyAsync(call.ResponseStream, responseStream));
    }

    public override async Task Watch(
        WatchRequest request, IServerStreamWriter<WatchResponse> responseStream, ServerCallContext context)
    {
        using var call = daemon.Watch(request, cancellationToken: context.CancellationToken);
        await foreach (var message in call.ResponseStream.ReadAllAsync())
        {
            await responseStream.WriteAsync(
                new() { History = message.History, Updates = { message.Updates.SelectMany(tamper) } });
        }
    }

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    private static async Task CopyAsync<T>(IAsyncStreamReader<T> from, IAsyncStreamWriter<T> to)
    {
        while (await from.MoveNext(CancellationToken.None))
        {
            await to.WriteAsync(from.Current);
            if (from.Current is LoadNetworkRequest { Last: true })
            {
                return;
            }
        }
    }
}
