using Grpc.Core;

namespace NetDaemon.Server.Common;

internal static class Uploads
{
    /// <summary>Sends a stream of requests and gives its one answer, which may come before they are all sent.</summary>
    public static async Task<TResponse> SendAllAsync<TRequest, TResponse>(
        this AsyncClientStreamingCall<TRequest, TResponse> call, IAsyncEnumerable<TRequest> requests)
    {
        try
        {
            await foreach (var request in requests)
            {
                // A write that waits for room in the HTTP/2 window may never learn that the call has ended.
                var writing = call.RequestStream.WriteAsync(request);
                if (await Task.WhenAny(writing, call.ResponseAsync) != writing)
                {
                    return await call.ResponseAsync;
                }

                await writing;
            }

            await call.RequestStream.CompleteAsync();
        }
        catch (Exception error) when (error is RpcException or InvalidOperationException or IOException)
        {
            // The call is over already, and its answer says why.
            return await call.ResponseAsync;
        }

        return await call.ResponseAsync;
    }
}
