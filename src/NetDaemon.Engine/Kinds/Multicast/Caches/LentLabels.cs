using NetDaemon.Algorithms;

namespace NetDaemon.Engine.Kinds.Multicast.Caches;

/// <summary>
/// One table by slot, for labels that are quicker to solve again than to keep. The trees of a request take turns with
/// it, so it stays in the processor's cache.
/// </summary>
internal sealed class LentLabels
{
    private double[] _labels = [];
    private LivePaths? _holder;

    public bool AreHeldBy(LivePaths paths, int slots) => _holder == paths && _labels.Length >= slots;

    public double[] LendTo(LivePaths paths, int slots)
    {
        Arrays.Grow(ref _labels, slots, double.PositiveInfinity);
        _holder = paths;
        return _labels;
    }
}
