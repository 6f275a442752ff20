using System.Runtime.CompilerServices;
using Grpc.Core;
using Grpc.Net.Client;
using NetDaemon.V1;

namespace NetDaemon.Cli;

/// <summary>The command line's channel to a daemon.</summary>
internal sealed class Connection(Uri address) : IDisposable
{
    private readonly GrpcChannel _channel = GrpcChannel.ForAddress(address, new GrpcChannelOptions { MaxReceiveMessageSize = null });

    public NetworkService.NetworkServiceClient Networks => new(_channel);

    public QueryService.QueryServiceClient Queries => new(_channel);

    public RouteService.RouteServiceClient Routes => new(_channel);

    /// <summary>Pipelines requests, and gives their answers in order.</summary>
    public async IAsyncEnumerable<ApplyResponse> ApplyAsync(
        IAsyncEnumerable<ApplyRequest> requests, [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var call = Networks.Apply(cancellationToken: cancellation);
        var sending = Task.Run(SendAsync, cancellation);
        await foreach (var response in call.ResponseStream.ReadAllAsync(cancellation))
        {
            yield return response;
        }

        await sending;

        async Task SendAsync()
        {
            try
            {
                await foreach (var request in requests.WithCancellation(cancellation))
                {
                    await call.RequestStream.WriteAsync(request, cancellation);
                }
            }
            finally
            {
                // Even after a bad request, those before it get their answers.
                await call.RequestStream.CompleteAsync();
            }
        }
    }

    /// <summary>Applies one request; a rejection is thrown.</summary>
    public async Task<ApplyResponse> ApplyAsync(ApplyRequest request, CancellationToken cancellation)
    {
        var response = await ApplyAsync(new[] { request }.ToAsyncEnumerable(), cancellation).SingleAsync(cancellation);
        return response.Rejection is { } rejection
            ? throw new RpcException(new Status((StatusCode)rejection.Code, rejection.Message))
            : response;
    }

    public void Dispose() => _channel.Dispose();
}
