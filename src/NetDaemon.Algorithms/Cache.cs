using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace NetDaemon.Algorithms;

/// <summary>
/// Asks the processor to bring memory into its cache, and does not wait for it. Misses that are announced together
/// overlap, where those of one step after another add up. It is only a hint, so an object may move meanwhile.
/// </summary>
internal static class Cache
{
    private const int LineBytes = 64;

    /// <summary>Of at most one line's size. It may still lie across two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch<T>(ref readonly T place)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(Unsafe.AsPointer(in place));
            if (Unsafe.SizeOf<T>() > sizeof(long))
            {
                Sse.Prefetch0((byte*)Unsafe.AsPointer(in place) + Unsafe.SizeOf<T>() - 1);
            }
        }
    }

    /// <summary>An element, and the array's length, which reading it will check. Neither is read here.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch<T>(T[] array, int index)
    {
        if (Sse.IsSupported)
        {
            var start = (byte*)Unsafe.As<T[], nint>(ref array);
            Sse.Prefetch0(start + sizeof(nint));
            Prefetch(in Unsafe.Add(ref Unsafe.AsRef<T>(start + (2 * sizeof(nint))), index));
        }
    }

    /// <summary>The start of an object, without reading it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void PrefetchObject(object? target, int bytes = 24)
    {
        if (Sse.IsSupported)
        {
            var start = (byte*)Unsafe.As<object?, nint>(ref target);
            for (var offset = 0; offset < bytes; offset += LineBytes)
            {
                Sse.Prefetch0(start + offset);
            }

            Sse.Prefetch0(start + bytes);
        }
    }
}
