using NetDaemon.Engine.Model;

namespace NetDaemon.Server.Common;

/// <summary>Counts what may only happen so many times at once, and refuses the rest. For any thread.</summary>
/// <param name="what">Ends the sentence "at most 16 … at once".</param>
internal sealed class ConcurrencyLimit(int most, string field, string what)
{
    private int _taken;

    public IDisposable Take()
    {
        if (Interlocked.Increment(ref _taken) <= most)
        {
            return new Place(this);
        }

        Interlocked.Decrement(ref _taken);
        throw RejectedException.Exhausted(field, null, $"at most {most} {what} at once");
    }

    private sealed class Place(ConcurrencyLimit places) : IDisposable
    {
        public void Dispose() => Interlocked.Decrement(ref places._taken);
    }
}
