namespace NetDaemon.Engine.Collections;

internal static class Scratch
{
    private const int AlwaysKept = 256;
    private const int NeverKept = 32 * 1024;

    /// <summary>
    /// Empties a dictionary that serves one request at a time. Clearing takes time by capacity, so one large request
    /// would otherwise slow down every small one after it.
    /// </summary>
    public static void Reset<TKey, TValue>(this Dictionary<TKey, TValue> scratch)
        where TKey : notnull
    {
        var kept = Math.Clamp(8L * scratch.Count, AlwaysKept, NeverKept);
        scratch.Clear();
        if (scratch.Capacity > kept)
        {
            scratch.TrimExcess();
        }
    }
}
