namespace NetDaemon.Algorithms.Capacitated.Building;

/// <summary>
/// The components that Esau-Williams grows, with their loads. Finding one is a single read, since a merge relabels the
/// smaller.
/// </summary>
internal sealed class Components
{
    private readonly int[] _component;
    private readonly int[] _next;
    private readonly (Int128 Load, double RoundedLoad, int Size)[] _figures;

    public Components(long[] demands)
    {
        _component = [.. Enumerable.Range(0, demands.Length)];
        _next = [.. _component];
        _figures = Array.ConvertAll(demands, demand => ((Int128)demand, (double)demand, 1));
    }

    public int Of(int terminal) => _component[terminal];

    public Int128 Load(int component) => _figures[component].Load;

    /// <summary>The load, rounded: good for ruling out, since rounding keeps order.</summary>
    public double RoundedLoad(int component) => _figures[component].RoundedLoad;

    public IEnumerable<int> TerminalsOf(int component)
    {
        yield return component;
        for (var terminal = _next[component]; terminal != component; terminal = _next[terminal])
        {
            yield return terminal;
        }
    }

    public int Merge(int one, int other)
    {
        var (kept, gone) = _figures[one].Size >= _figures[other].Size ? (one, other) : (other, one);
        for (var terminal = gone; _component[terminal] != kept; terminal = _next[terminal])
        {
            _component[terminal] = kept;
        }

        (_next[kept], _next[gone]) = (_next[gone], _next[kept]);
        var load = Load(kept) + Load(gone);
        _figures[kept] = (load, (double)load, _figures[kept].Size + _figures[gone].Size);
        return kept;
    }
}
