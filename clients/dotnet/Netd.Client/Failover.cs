using System.Diagnostics;
using Grpc.Core;
using Polly;
using Polly.Retry;

namespace NetDaemon.Client;

internal enum Retry
{
    /// <summary>For a call that must not happen twice: only while it has not reached a daemon.</summary>
    IfNeverSent,

    /// <summary>Until patience runs out.</summary>
    Patiently,

    Forever,
}

/// <summary>
/// Repeats a failed attempt at the next address, after a pause that grows and has jitter. For any thread.
/// </summary>
internal sealed class Failover(Uri[] addresses, NetdClientOptions options, CancellationToken closed)
{
    private static readonly ResiliencePipeline BackOff = new ResiliencePipelineBuilder()
        .AddRetry(new RetryStrategyOptions
        {
            ShouldHandle = new PredicateBuilder().Handle<TryAgainException>(),
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            Delay = TimeSpan.FromMilliseconds(25),
            MaxRetryAttempts = int.MaxValue,

            // A cap by MaxDelay would take the jitter out, and bring all clients back in step.
            DelayGenerator = retry => ValueTask.FromResult<TimeSpan?>(
                retry.AttemptNumber < 6 ? null : TimeSpan.FromSeconds(1 + Random.Shared.NextDouble())),
        })
        .Build();

    private int _current;
    private volatile bool _reachedDaemon;

    public Uri Current => addresses[Volatile.Read(ref _current)];

    /// <summary>Runs a call that the client's closing ends with CANCELLED, between two attempts as in one.</summary>
    public async ValueTask<T> CallAsync<T>(Retry retry, Func<Uri, ValueTask<T>> attempt, CancellationToken cancellation)
    {
        ObjectDisposedException.ThrowIf(closed.IsCancellationRequested, typeof(NetdClient));
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(cancellation, closed);
        try
        {
            return await RunAsync(retry, attempt, ending.Token).ConfigureAwait(false);
        }
        catch (Exception error) when (closed.IsCancellationRequested
            && error is OperationCanceledException or ObjectDisposedException)
        {
            throw new RpcException(new Status(StatusCode.Cancelled, "The client is closed."));
        }
    }

    public async ValueTask<T> RunAsync<T>(Retry retry, Func<Uri, ValueTask<T>> attempt, CancellationToken cancellation)
    {
        var (failures, firstFailure) = (0, 0L);
        return await BackOff.ExecuteAsync(AttemptAsync, cancellation).ConfigureAwait(false);

        async ValueTask<T> AttemptAsync(CancellationToken _)
        {
            var index = Volatile.Read(ref _current);
            try
            {
                var result = await attempt(addresses[index]).ConfigureAwait(false);
                _reachedDaemon = true;
                return result;
            }
            catch (RpcException error)
            {
                cancellation.ThrowIfCancellationRequested();
                if (!Faults.IsTransient(error))
                {
                    throw Faults.Typed(error);
                }

                // Calls that fail together move on once.
                Interlocked.CompareExchange(ref _current, (index + 1) % addresses.Length, index);
                firstFailure = ++failures == 1 ? Stopwatch.GetTimestamp() : firstFailure;
                if (GivesUp(retry, error, failures, Stopwatch.GetElapsedTime(firstFailure)))
                {
                    throw Faults.Typed(error);
                }

                options.Retrying?.Invoke(error);
                throw new TryAgainException();
            }
        }
    }

    private bool GivesUp(Retry retry, RpcException error, int failures, TimeSpan failingFor)
    {
        if (!Faults.WasNeverSent(error))
        {
            _reachedDaemon = true;
            if (retry == Retry.IfNeverSent)
            {
                return true;
            }
        }

        var outOfPatience = options.Patience != Timeout.InfiniteTimeSpan && failingFor >= options.Patience;
        return retry != Retry.Forever && failures >= addresses.Length
            && (outOfPatience || (options.FailFast && !_reachedDaemon));
    }

    private sealed class TryAgainException : Exception;
}
