using System.Threading.Channels;
using Google.Protobuf;
using Grpc.Core;
using NetDaemon.V1;

namespace NetDaemon.Client;

/// <summary>
/// Applies requests to one network, in order and once each: after a broken stream it sends again what was not
/// answered, under the same producer and sequence. A rejection fails one request; any other error fails all that are
/// unanswered, and all later ones. For any thread.
/// </summary>
public sealed class Writer : IAsyncDisposable
{
    private const int RequestsThatTheDaemonRemembers = 4096;

    private readonly NetdClient _client;
    private readonly string _network;
    private readonly CancellationTokenSource _ending;
    private readonly Task _answering;

    // A request stays in the channel until it is answered, so the channel's capacity is the window.
    private readonly Channel<TaskCompletionSource<ApplyResponse>> _window;

    // The lock keeps the window, the encoded requests and the stream in one order.
    private readonly Lock _lock = new();
    private readonly Queue<byte[]> _unanswered = [];
    private ApplyCall? _call;
    private ulong _sequence;
    private Exception? _failure;

    internal Writer(NetdClient client, string network, int window, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(window, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(window, RequestsThatTheDaemonRemembers);
        (_client, _network) = (client, network);
        _window = Channel.CreateBounded<TaskCompletionSource<ApplyResponse>>(window);
        _ending = CancellationTokenSource.CreateLinkedTokenSource(cancellation, client.Closed);
        _answering = AnswerAllAsync();
    }

    /// <summary>The name that the daemon knows this writer by. No two writers share one.</summary>
    public string Producer { get; } = Guid.NewGuid().ToString("N");

    internal bool HasFailed => Volatile.Read(ref _failure) is not null;

    /// <summary>Applies the events as one revision.</summary>
    public async Task<ApplyResponse> ApplyAsync(params IEnumerable<Event> events)
    {
        var answer = await SendAsync(new ApplyRequest { Events = { events } }).ConfigureAwait(false);
        return await answer.ConfigureAwait(false);
    }

    /// <summary>Waits only for room in the window, and gives the task of the answer.</summary>
    /// <param name="request">The writer fills in the network, the producer and the sequence, on a copy.</param>
    public async ValueTask<Task<ApplyResponse>> SendAsync(
        ApplyRequest request, CancellationToken cancellation = default)
    {
        return Accepted(await EnqueueAsync(request, cancellation).ConfigureAwait(false));

        static async Task<ApplyResponse> Accepted(Task<ApplyResponse> pending)
        {
            var answer = await pending.ConfigureAwait(false);
            return answer.Rejection is { } rejection ? throw RejectionException.Of(rejection) : answer;
        }
    }

    /// <summary>Waits for the answers that are due, and closes the stream.</summary>
    public async ValueTask DisposeAsync()
    {
        _window.Writer.TryComplete();
        await _answering.ConfigureAwait(false);
        _ending.Dispose();
    }

    /// <summary>As <see cref="SendAsync"/>, but a rejection is an answer like any other.</summary>
    internal async ValueTask<Task<ApplyResponse>> EnqueueAsync(ApplyRequest request, CancellationToken cancellation)
    {
        var body = request.ToByteArray();
        var answer = new TaskCompletionSource<ApplyResponse>(TaskCreationOptions.RunContinuationsAsynchronously);
        while (!TryEnqueue(body, answer))
        {
            if (!await _window.Writer.WaitToWriteAsync(cancellation).ConfigureAwait(false))
            {
                throw _failure ?? new ObjectDisposedException(nameof(Writer));
            }
        }

        return answer.Task;
    }

    private bool TryEnqueue(byte[] body, TaskCompletionSource<ApplyResponse> answer)
    {
        lock (_lock)
        {
            if (!_window.Writer.TryWrite(answer))
            {
                return false;
            }

            // Two encoded messages, one after the other, read as one in which the later fields win.
            var stamp = new ApplyRequest { Network = _network, Producer = Producer, Sequence = ++_sequence };
            byte[] request = [.. body, .. stamp.ToByteArray()];
            _unanswered.Enqueue(request);
            _call?.Send(request);
            return true;
        }
    }

    private async Task AnswerAllAsync()
    {
        try
        {
            while (await _window.Reader.WaitToReadAsync(_ending.Token).ConfigureAwait(false))
            {
                var answer =
                    await _client.Failover.RunAsync(Retry.Patiently, ReadAsync, _ending.Token).ConfigureAwait(false);
                lock (_lock)
                {
                    _unanswered.Dequeue();
                    _window.Reader.TryRead(out var oldest);
                    oldest!.SetResult(answer);
                }
            }
        }
        catch (Exception error)
        {
            _failure = error;
            _window.Writer.TryComplete();
            while (_window.Reader.TryRead(out var unanswered))
            {
                unanswered.SetException(error);
            }
        }
        finally
        {
            _call?.Dispose();
        }
    }

    private async ValueTask<ApplyResponse> ReadAsync(Uri address)
    {
        var call = _call ?? Open(address);
        try
        {
            return await call.ReadAsync(_ending.Token).ConfigureAwait(false);
        }
        catch (RpcException)
        {
            call.Dispose();
            _call = null;
            throw;
        }
    }

    private ApplyCall Open(Uri address)
    {
        var call = new ApplyCall(_client.Connect(address, pings: true));
        lock (_lock)
        {
            foreach (var request in _unanswered)
            {
                call.Send(request);
            }

            return _call = call;
        }
    }
}
