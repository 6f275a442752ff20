using System.Diagnostics;
using NetDaemon.Engine.Model;

namespace NetDaemon.Server.Common;

/// <summary>
/// A limit on the live heap. The heap's size includes garbage, so nothing is refused before a full collection has
/// confirmed it. Collections stop every network, so they are spaced out. For any thread.
/// </summary>
/// <param name="refusal">The cause that a rejection gives.</param>
/// <param name="filled">Called when refusals begin, with the size of the live heap.</param>
internal sealed class MemoryLimit(long most, string refusal, Action<long> filled) : IMemoryLimit
{
    // Measuring walks the heap's regions, so small requests share one measurement.
    private const long LeastCountedBytes = 1024;
    private const long BytesBetweenMeasurements = 64 * 1024;
    private const int RestPerPause = 10;

    private readonly Lock _lock = new();
    private long _unmeasuredBytes = BytesBetweenMeasurements;
    private (long Bytes, long Time, TimeSpan Pause) _live;
    private volatile bool _isOutOfDate;
    private bool _isRefusing;

    /// <summary>The least of the machine's memory, the container's share for the heap, and the heap's limit.</summary>
    public static long AvailableBytes => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public long Bytes => most;

    public void NoteRelease() => _isOutOfDate = true;

    public void RequireRoomFor(long bytes)
    {
        if (Interlocked.Add(ref _unmeasuredBytes, Math.Max(bytes, LeastCountedBytes)) < BytesBetweenMeasurements)
        {
            return;
        }

        lock (_lock)
        {
            var wasRefusing = _isRefusing;
            _isRefusing = !Fits(bytes);
            _unmeasuredBytes = _isRefusing ? BytesBetweenMeasurements : 0;
            if (_isRefusing)
            {
                if (!wasRefusing)
                {
                    filled(_live.Bytes);
                }

                throw RejectedException.Exhausted("memory", null, refusal);
            }
        }
    }

    private bool Fits(long bytes)
    {
        var (allowed, fitted) = (most - bytes, _live.Bytes <= most - bytes);

        // Just under the limit, a little garbage must not force one collection after another.
        var tolerated = fitted ? Math.Max(allowed, _live.Bytes + (most / 32)) : allowed;
        if (GC.GetTotalMemory(false) <= tolerated)
        {
            return true;
        }

        if (!fitted && !_isOutOfDate && Stopwatch.GetElapsedTime(_live.Time) < _live.Pause * RestPerPause)
        {
            return false;
        }

        GC.Collect(generation: 1);
        return GC.GetTotalMemory(false) <= tolerated || CollectEverything() <= allowed;
    }

    private long CollectEverything()
    {
        var start = Stopwatch.GetTimestamp();
        _isOutOfDate = false;
        GC.Collect();
        _live = (GC.GetTotalMemory(false), Stopwatch.GetTimestamp(), Stopwatch.GetElapsedTime(start));
        return _live.Bytes;
    }
}
