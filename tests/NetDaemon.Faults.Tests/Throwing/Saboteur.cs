using NetDaemon.Engine.Model;
using NetDaemon.Storage;

namespace NetDaemon.Faults.Tests.Throwing;

/// <summary>Throws at seeded moments. Steps run on several threads, so each has its own generator.</summary>
internal sealed class Saboteur(int seed) : IMemoryLimit
{
    private readonly Dictionary<string, Random> _chances = [];

    /// <summary>The steps at which it has thrown.</summary>
    public HashSet<string> Struck { get; } = [];

    public long Bytes => long.MaxValue;

    public bool Strikes(string step, int oneIn)
    {
        lock (_chances)
        {
            _chances.TryAdd(step, new Random((seed * 100_000) + step.Sum(letter => letter)));
            var strikes = _chances[step].Next(oneIn) == 0;
            Struck.UnionWith(strikes ? [step] : []);
            return strikes;
        }
    }

    public void At(string step, int oneIn, bool inJournal = false)
    {
        if (Strikes(step, oneIn))
        {
            throw Strikes("out of memory", 2) ? new InsufficientMemoryException(step)
                : inJournal && Strikes("journal", 2) ? new JournalException(step)
                : new InvalidOperationException(step);
        }
    }

    public IEnumerable<T> Among<T>(string step, int oneIn, IEnumerable<T> items)
    {
        foreach (var item in items)
        {
            At(step, oneIn);
            yield return item;
        }

        At(step, oneIn);
    }

    public void RequireRoomFor(long bytes) => At("measuring memory", 30);

    public void NoteRelease()
    {
    }
}
