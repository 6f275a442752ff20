using System.Diagnostics;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Common;
using NetDaemon.V1;

namespace NetDaemon.Server.Optimizing;

/// <summary>Runs an <see cref="Optimization"/> against the clock.</summary>
internal static class TimedSearch
{
    private const double DefaultSeconds = 5;
    private const double MostSeconds = 86_400;
    private static readonly TimeSpan ReportEvery = TimeSpan.FromMilliseconds(250);

    public static async Task<Optimization> RunAsync(
        NetworkState fork,
        OptimizeRequest request,
        bool isInUse,
        int threads,
        Func<OptimizeResponse, Task> report,
        CancellationToken cancellation)
    {
        var seconds = request.Seconds is >= 0 and <= MostSeconds
            ? request.Seconds > 0 ? request.Seconds : DefaultSeconds
            : throw RejectedException.Invalid("seconds", request.Seconds, $"must be from 0 to {MostSeconds}");
        var clock = Stopwatch.StartNew();
        var search = await OwnThread.Run(() => new Optimization(
            fork, request.Tree, request.HasMaxMoves ? request.MaxMoves : null, isInUse, cancellation));
        await report(search.Progress);

        // Merging the result, and bounding it, takes about as long as getting ready did.
        var preparation = clock.Elapsed.TotalSeconds;
        var end = Math.Max(seconds - Math.Max((1.5 * preparation) - 0.5, 0), (preparation + seconds) / 2);
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var working = WorkAsync();
        try
        {
            while (await Task.WhenAny(working, Task.Delay(ReportEvery, cancellation)) != working)
            {
                cancellation.ThrowIfCancellationRequested();
                await report(search.Progress);
            }
        }
        finally
        {
            await ending.CancelAsync();
            await working;
        }

        cancellation.ThrowIfCancellationRequested();
        return search;

        async Task WorkAsync()
        {
            if (end > 3 * preparation)
            {
                await OwnThread.Run(() => search.Rebuild(ending.Token));
            }

            var (start, seeds) = (clock.Elapsed.TotalSeconds, new Random(request.Seed.GetHashCode()));
            double Elapsed() =>
                ending.IsCancellationRequested || start >= end
                    ? 1
                    : (clock.Elapsed.TotalSeconds - start) / (end - start);
            await Task.WhenAll(
                Enumerable.Range(0, threads)
                    .Select(_ => seeds.Next())
                    .Select(seed => OwnThread.Run(() => search.Search(seed, Elapsed))));
        }
    }
}
