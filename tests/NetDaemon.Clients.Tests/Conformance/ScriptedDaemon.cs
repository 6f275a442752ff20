using System.Collections.Concurrent;
using System.Net;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using NetDaemon.V1;

namespace NetDaemon.Clients.Tests.Conformance;

/// <summary>Sends what a real daemon never would: one given response to each watch in turn.</summary>
internal sealed class ScriptedDaemon : NetworkService.NetworkServiceBase, IAsyncDisposable
{
    private readonly ConcurrentQueue<Update[]> _script;
    private readonly WebApplication _app;

    public ScriptedDaemon(params Update[][] script)
    {
        _script = new(script);
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(
            kestrel => kestrel.Listen(IPAddress.Loopback, 0, port => port.Protocols = HttpProtocols.Http2));
        builder.Services.AddRoutingCore().AddSingleton(this).AddGrpc();
        _app = builder.Build();
        _app.MapGrpcService<ScriptedDaemon>();
    }

    public ConcurrentQueue<WatchRequest> Requests { get; } = [];

    public async Task<Uri> StartAsync()
    {
        await _app.StartAsync();
        return new Uri(_app.Urls.Single());
    }

    public override async Task Watch(
        WatchRequest request, IServerStreamWriter<WatchResponse> responseStream, ServerCallContext context)
    {
        Requests.Enqueue(request);
        if (_script.TryDequeue(out var updates))
        {
            await responseStream.WriteAsync(new WatchResponse { History = "scripted", Updates = { updates } });
        }

        await Task.Delay(Timeout.Infinite, context.CancellationToken);
    }

    public ValueTask DisposeAsync() => _app.DisposeAsync();
}
