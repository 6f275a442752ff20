using Grpc.Core;

namespace NetDaemon.Client;

/// <summary>
/// Gives the generated clients' unary calls retries and typed errors. Streams go to the current address.
/// </summary>
internal sealed class FailoverInvoker(Failover failover, Func<Uri, CallInvoker> invokerOf) : CallInvoker
{
    private CallInvoker Current => invokerOf(failover.Current);

    public override TResponse BlockingUnaryCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method, string? host, CallOptions options, TRequest request)
    {
        using var call = AsyncUnaryCall(method, host, options, request);
        return call.GetAwaiter().GetResult();
    }

    public override AsyncUnaryCall<TResponse> AsyncUnaryCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method, string? host, CallOptions options, TRequest request)
    {
        var ending = CancellationTokenSource.CreateLinkedTokenSource(options.CancellationToken);
        AsyncUnaryCall<TResponse>? last = null;
        var response = RunAsync();
        return new(response, _ => HeadersAsync(), _ => last!.GetStatus(), _ => last!.GetTrailers(), _ => End(), this);

        async Task<TResponse> RunAsync()
        {
            using (ending)
            {
                var retry = IsSafeToRepeat(method.ServiceName, method.Name) ? Retry.Patiently : Retry.IfNeverSent;
                return await failover.CallAsync(retry, AttemptAsync, ending.Token).ConfigureAwait(false);
            }
        }

        ValueTask<TResponse> AttemptAsync(Uri address)
        {
            last = invokerOf(address).AsyncUnaryCall(
                method, host, options.WithCancellationToken(ending.Token), request);
            return new(last.ResponseAsync);
        }

        async Task<Metadata> HeadersAsync()
        {
            await response.ConfigureAwait(false);
            return await last!.ResponseHeadersAsync.ConfigureAwait(false);
        }

        void End()
        {
            try
            {
                ending.Cancel();
            }
            catch (ObjectDisposedException)
            {
                // The call is over already.
            }
        }
    }

    public override AsyncServerStreamingCall<TResponse> AsyncServerStreamingCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method, string? host, CallOptions options, TRequest request) =>
        Current.AsyncServerStreamingCall(method, host, options, request);

    public override AsyncClientStreamingCall<TRequest, TResponse> AsyncClientStreamingCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method, string? host, CallOptions options) =>
        Current.AsyncClientStreamingCall(method, host, options);

    public override AsyncDuplexStreamingCall<TRequest, TResponse> AsyncDuplexStreamingCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method, string? host, CallOptions options) =>
        Current.AsyncDuplexStreamingCall(method, host, options);

    /// <summary>A call that is not named here is taken to change something.</summary>
    private static bool IsSafeToRepeat(string service, string method) =>
        service is "netd.v1.QueryService" or "netd.v1.RouteService" or "netd.v1.AgentService" or "netd.v1.StateService"
        || method is "ListNetworks" or "Preview";
}
