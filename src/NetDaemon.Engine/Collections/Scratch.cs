namespace NetDaemon.Engine.Collections;

internal static class Scratch
{
    private const int LargestKept = 256;

    /// <summary>
    /// Empties a dictionary that serves one request at a time. Clearing takes time by capacity, so one large
    /// request would otherwise tax every small one after it.
    /// </summary>
    public static void Reset<TKey, TValue>(this Dictionary<TKey, TValue> scratch)
        where TKey : notnull
    {
        scratch.Clear();
        if (scratch.Capacity > LargestKept)
        {
            scratch.TrimExcess();
        }
    }
}
