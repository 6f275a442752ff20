using System.Diagnostics;
using Etcdserverpb;
using Grpc.Core;

namespace NetDaemon.Storage.Etcd;

/// <summary>
/// Calls one member of etcd, and goes on to the next when that one fails or falls silent. A call is tried again
/// whatever became of it, so each has to be safe to repeat, and to arrive late. For any thread.
/// </summary>
internal sealed class EtcdClient(EtcdOptions options) : IDisposable
{
    /// <summary>How long anything waits for etcd, or for an owner: just under the promised 10 s.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(9);

    private static readonly TimeSpan ShortestTry = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestTry = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    private readonly Lock _lock = new();
    private readonly CancellationTokenSource _closing = new();
    private EtcdConnection? _connection;
    private int _nextEndpoint = Random.Shared.Next(options.Endpoints.Count);
    private TimeSpan _try = ShortestTry;
    private (ulong Cluster, long Revision) _newest;
    private long _lastWrite;

    /// <summary>Tells of a failure that no caller hears of: the task that met it, and its cause.</summary>
    public event Action<string, string>? Failed;

    /// <summary>The revision of etcd after the last transaction from here that could change something.</summary>
    public long LastWrite => Volatile.Read(ref _lastWrite);

    public CancellationToken Closed => _closing.Token;

    /// <summary>Why the last try failed; null if it did not.</summary>
    public string? Trouble { get; private set; }

    public EtcdConnection Connection
    {
        get
        {
            lock (_lock)
            {
                return Closed.IsCancellationRequested
                    ? throw new JournalException("The daemon is stopping.")
                    : _connection ??= new(
                        options.Endpoints[_nextEndpoint++ % options.Endpoints.Count],
                        options.Tls(failure => Report("etcd-tls", failure.Message)),
                        options.User);
            }
        }
    }

    /// <param name="since">When its patience began, as a timestamp. By default, now.</param>
    public Task<TxnResponse> TxnAsync(TxnRequest request, long? since = null) => CallAsync(async (connection, call) =>
    {
        var before = Newest(null);
        var response = await connection.Kv.TxnAsync(request, call);
        if (before.Cluster != 0
            && (response.Header.ClusterId != before.Cluster || response.Header.Revision < before.Revision))
        {
            throw new RpcException(new Status(
                StatusCode.Unavailable,
                "it lacks what etcd held before. If etcd was restored or replaced, restart the daemon"));
        }

        var newest = Newest(response.Header).Revision;
        if (request.Success.Any(operation => operation.RequestRange is null))
        {
            Volatile.Write(ref _lastWrite, newest);
        }

        return response;
    }, since);

    public async Task<T> CallAsync<T>(Func<EtcdConnection, CallOptions, Task<T>> call, long? since = null)
    {
        var start = since ?? Stopwatch.GetTimestamp();
        for (var share = 1; Patience - Stopwatch.GetElapsedTime(start) is { Ticks: > 0 } left; await Task.Delay(Pause))
        {
            var (connection, began) = (Connection, Stopwatch.GetTimestamp());
            var limit = _try * share < left ? _try * share : left;
            try
            {
                var deadline = DateTime.UtcNow + limit;
                var result = await call(connection, new(await connection.Headers.WaitAsync(limit), deadline));
                connection.NoteAnswer();
                (Trouble, _try) = (null, Stopwatch.GetElapsedTime(began) < ShortestTry / 4 ? ShortestTry : _try);
                return result;
            }
            catch (RpcException refusal) when (refusal.IsFinal(hasUser: options.User is not null))
            {
                Drop(connection.Headers.IsFaulted ? connection : null);
                throw refusal.Explained();
            }
            catch (Exception late)
                when (late is TimeoutException or RpcException { StatusCode: StatusCode.DeadlineExceeded })
            {
                // While it answers others, it is this call that needs more time.
                Trouble = $"{connection.Endpoint.Authority} does not answer";
                if (connection.HasAnsweredSince(began + (long)(limit.TotalSeconds * Stopwatch.Frequency / 2)))
                {
                    share *= 2;
                }
                else if (limit >= _try && Drop(connection))
                {
                    _try = _try * 1.25 < LongestTry ? _try * 1.25 : LongestTry;
                    Report("etcd-member", $"{connection.Endpoint.Authority} does not answer");
                }
            }
            catch (Exception error) when (IsBreak(error))
            {
                if (Drop(connection))
                {
                    Report("etcd-member", Trouble = $"{connection.Endpoint.Authority}: {error.Describe()}");
                }
            }
        }

        throw Unavailable();
    }

    /// <summary>Raises <see cref="Failed"/>, unless the client is closed, which fails everything.</summary>
    public void Report(string task, string cause)
    {
        if (!Closed.IsCancellationRequested)
        {
            Failed?.Invoke(task, cause);
        }
    }

    /// <summary>Waits for work whose failure is made good later, and reports that failure.</summary>
    public async Task TryAsync(string task, Task work)
    {
        try
        {
            await work;
        }
        catch (Exception failure)
        {
            Report(task, failure.Describe());
        }
    }

    /// <summary>Whether it is one of the ways in which a call ends when its connection does.</summary>
    public static bool IsBreak(Exception error) =>
        error is RpcException or IOException or InvalidOperationException or OperationCanceledException;

    public JournalException Unavailable() =>
        new($"etcd has no quorum, or cannot be reached{(Trouble is { } cause ? $" ({cause})" : "")}.");

    /// <summary>Has all calls go on to the next member, unless they have already.</summary>
    public bool Drop(EtcdConnection? connection)
    {
        lock (_lock)
        {
            if (connection is null || _connection != connection)
            {
                return false;
            }

            _connection = null;
        }

        connection.Dispose();
        return true;
    }

    /// <summary>Fails the calls that are under way, and all later ones.</summary>
    public void Dispose()
    {
        _closing.Cancel();
        EtcdConnection? last;
        lock (_lock)
        {
            last = _connection;
        }

        Drop(last);
    }

    private (ulong Cluster, long Revision) Newest(ResponseHeader? heard)
    {
        lock (_lock)
        {
            return _newest = heard?.Revision > _newest.Revision ? (heard.ClusterId, heard.Revision) : _newest;
        }
    }
}
