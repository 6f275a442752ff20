using System.Threading.Channels;
using Google.Protobuf;
using Grpc.Core;
using NetDaemon.V1;

namespace NetDaemon.Client;

/// <summary>One Apply stream of encoded requests.</summary>
internal sealed class ApplyCall : IDisposable
{
    private static readonly Method<byte[], ApplyResponse> Apply = new(
        MethodType.DuplexStreaming,
        NetworkService.Descriptor.FullName,
        nameof(Apply),
        Marshallers.Create(bytes => bytes, bytes => bytes),
        Marshallers.Create(answer => answer.ToByteArray(), ApplyResponse.Parser.ParseFrom));

    private readonly StreamConnection _connection;
    private readonly AsyncDuplexStreamingCall<byte[], ApplyResponse> _call;

    // The writer's window bounds it.
    private readonly Channel<byte[]> _unsent = Channel.CreateUnbounded<byte[]>();

    public ApplyCall(StreamConnection connection)
    {
        _connection = connection;
        _call = connection.Channel.CreateCallInvoker().AsyncDuplexStreamingCall(Apply, null, default);
        _ = SendAllAsync();
    }

    public void Send(byte[] request) => _unsent.Writer.TryWrite(request);

    public async ValueTask<ApplyResponse> ReadAsync(CancellationToken cancellation) =>
        await _call.ResponseStream.MoveNext(cancellation).ConfigureAwait(false)
            ? _call.ResponseStream.Current
            : throw Faults.Broken("The daemon ended the stream before it had answered.");

    public void Dispose()
    {
        _unsent.Writer.TryComplete();
        _call.Dispose();
        _connection.Dispose();
    }

    private async Task SendAllAsync()
    {
        try
        {
            await foreach (var request in _unsent.Reader.ReadAllAsync().ConfigureAwait(false))
            {
                await _call.RequestStream.WriteAsync(request).ConfigureAwait(false);
            }
        }
        catch (Exception error) when (error is RpcException or InvalidOperationException or IOException
            or OperationCanceledException)
        {
            // The stream is over, and the reader learns why.
        }
    }
}
