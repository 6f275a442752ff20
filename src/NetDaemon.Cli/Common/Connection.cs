using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Grpc.Core;
using NetDaemon.Client;
using NetDaemon.V1;

namespace NetDaemon.Cli.Common;

/// <summary>
/// The command line's client. It rides out a restart, but does not wait for a daemon that was never there.
/// </summary>
internal sealed class Connection : IDisposable
{
    private const int Window = 1024;

    public Connection(IEnumerable<Uri> addresses, NetdClientOptions? credentials = null) => Client = new NetdClient(
        addresses,
        (credentials ?? new()) with
        {
            Patience = TimeSpan.FromSeconds(15),
            FailFast = true,
            Retrying = _ => Retrying?.Invoke(),
        });

    public event Action? Retrying;

    public NetdClient Client { get; }

    public NetworkService.NetworkServiceClient Networks => Client.Networks;

    public QueryService.QueryServiceClient Queries => Client.Queries;

    public RouteService.RouteServiceClient Routes => Client.Routes;

    public StateService.StateServiceClient State => Client.State;

    /// <summary>Tries a streaming call at one address after another, as the client does for a unary one.</summary>
    public ValueTask<T> StreamAsync<T>(Retry retry, Func<CallInvoker, Task<T>> call, CancellationToken cancellation) =>
        Client.Failover.RunAsync(retry, address => new ValueTask<T>(call(Client.InvokerOf(address))), cancellation);

    /// <summary>Pipelines requests, each of which names its network, and gives their answers in order.</summary>
    public async IAsyncEnumerable<ApplyResponse> ApplyAsync(
        IAsyncEnumerable<ApplyRequest> requests, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await using var writer = Client.CreateWriter("", Window, cancellation);
        var answers = Channel.CreateBounded<Task<ApplyResponse>>(Window);
        var sending = Task.Run(SendAsync, cancellation);
        try
        {
            await foreach (var answer in answers.Reader.ReadAllAsync(cancellation))
            {
                yield return await answer;
            }
        }
        finally
        {
            answers.Writer.TryComplete();
        }

        await sending;

        async Task SendAsync()
        {
            try
            {
                await foreach (var request in requests.WithCancellation(cancellation))
                {
                    await answers.Writer.WriteAsync(await writer.EnqueueAsync(request, cancellation), cancellation);
                }
            }
            finally
            {
                // Even after a bad request, those before it get their answers.
                answers.Writer.TryComplete();
            }
        }
    }

    /// <summary>Applies one request; a rejection is thrown.</summary>
    public async Task<ApplyResponse> ApplyAsync(ApplyRequest request, CancellationToken cancellation)
    {
        await using var writer = Client.CreateWriter(request.Network, cancellation: cancellation);
        return await await writer.SendAsync(request, cancellation);
    }

    public void Dispose() => Client.Dispose();
}
