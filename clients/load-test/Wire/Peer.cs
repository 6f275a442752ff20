using System.Diagnostics;
using System.Net;
using Google.Protobuf.Reflection;
using Grpc.Core;

namespace NetDaemon.LoadTest.Wire;

/// <summary>
/// One connection for gRPC calls in encoded form. The ordinary client makes an object and a write for each message,
/// which costs more than the daemon's work on it. This one sends and reads whatever is ready in one go.
/// </summary>
internal sealed class Peer(Uri address, HttpMessageHandler? handler = null) : IDisposable
{
    private const int FirstBufferBytes = 256;
    private const int AmpleBufferBytes = 64 * 1024;

    private readonly HttpMessageInvoker _http = new(handler ?? new SocketsHttpHandler { UseProxy = false });

    public static string PathOf(ServiceDescriptor service, string method) => $"/{service.FullName}/{method}";

    /// <summary>Ends with the call, and throws an <see cref="RpcException"/> unless its status is OK.</summary>
    public async Task CallAsync(string path, HttpContent body, IReceiver? receiver, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, new Uri(address, path))
        {
            Version = HttpVersion.Version20,
            VersionPolicy = HttpVersionPolicy.RequestVersionExact,
            Content = body,
        };
        body.Headers.TryAddWithoutValidation("content-type", "application/grpc");
        request.Headers.TryAddWithoutValidation("te", "trailers");
        try
        {
            using var response = await _http.SendAsync(request, cancellation);
            await ReadAsync(await response.Content.ReadAsStreamAsync(cancellation), receiver, cancellation);
            RequireOk(response);
        }
        catch (Exception error) when (error is HttpRequestException or IOException)
        {
            throw new RunFailedException(
                $"The connection to {address.GetLeftPart(UriPartial.Authority)} broke: {error.Message}", error);
        }
    }

    public void Dispose() => _http.Dispose();

    private static async Task ReadAsync(Stream stream, IReceiver? receiver, CancellationToken cancellation)
    {
        var (buffer, held) = (new byte[FirstBufferBytes], 0);
        while (await stream.ReadAsync(buffer.AsMemory(held), cancellation) is > 0 and var read)
        {
            var (time, filled, used) = (Stopwatch.GetTimestamp(), held + read, 0);
            for (; Frames.FirstLength(buffer.AsSpan(used..filled)) is > 0 and var length; used += length)
            {
                receiver?.Receive(buffer.AsSpan((used + Frames.HeaderBytes)..(used + length)));
            }

            if (used > 0)
            {
                receiver?.Arrived(time);
                buffer.AsSpan(used..filled).CopyTo(buffer);
            }

            held = filled - used;
            if (filled == buffer.Length && (used == 0 || filled < AmpleBufferBytes))
            {
                Array.Resize(ref buffer, filled * 4);
            }
        }
    }

    private static void RequireOk(HttpResponseMessage response)
    {
        // A call that fails before its first message has its status among the headers.
        string? Header(string name) =>
            response.TrailingHeaders.NonValidated.TryGetValues(name, out var values)
            || response.Headers.NonValidated.TryGetValues(name, out values)
                ? values.ToString()
                : null;

        var code = int.TryParse(Header("grpc-status"), out var number) ? (StatusCode)number : StatusCode.Unknown;
        if (code != StatusCode.OK)
        {
            var message = Header("grpc-message") ?? $"The call ended with HTTP status {(int)response.StatusCode}.";
            throw new RpcException(new Status(code, Uri.UnescapeDataString(message)));
        }
    }
}
