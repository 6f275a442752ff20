using Google.Protobuf;
using Grpc.AspNetCore.Server.Model;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Settings;
using NetDaemon.Server.Transport;
using NetDaemon.Server.Watching;
using NetDaemon.V1;

namespace NetDaemon.Server.Services;

/// <summary>
/// NetworkService.Watch. It is bound by hand, since the generated binding would encode each update for each subscriber.
/// </summary>
internal sealed class WatchEndpoint(
    NetworkRegistry networks, SharedUpdates shared, DaemonOptions options, IHostApplicationLifetime lifetime)
{
    private async Task Watch(WatchRequest request, IServerStreamWriter<WatchFrame> stream, ServerCallContext context)
    {
        var host = networks.Get(request.Network);
        var filter = WatchFilter.Of(request);
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(
            context.CancellationToken, lifetime.ApplicationStopping, host.Closed);
        try
        {
            await new WatchStream(host, filter, stream, shared, options.Time, ending.Token).RunAsync(request.After);
        }
        catch (OperationCanceledException)
        {
            host.ThrowIfClosed();
            throw;
        }
    }

    public sealed class Binding : IServiceMethodProvider<WatchEndpoint>
    {
        public void OnServiceMethodDiscovery(ServiceMethodProviderContext<WatchEndpoint> context)
        {
            var requests = Marshallers.Create(request => request.ToByteArray(), WatchRequest.Parser.ParseFrom);
            var method = new Method<WatchRequest, WatchFrame>(
                MethodType.ServerStreaming,
                NetworkService.Descriptor.FullName,
                nameof(Watch),
                Decoding.Refusing(requests),
                WatchFrame.Marshaller);
            context.AddServerStreamingMethod(
                method, [], (endpoint, request, stream, call) => endpoint.Watch(request, stream, call));
        }
    }
}
