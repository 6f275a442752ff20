using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated;

/// <summary>How a joining node picks its place (Jothi and Raghavachari, section II).</summary>
internal enum JoinRule
{
    ClosestFeasibleOrDirect,
    ClosestOrDirect,
    BestSavings,
}

/// <param name="Capacity">Of a cluster, in millionths.</param>
/// <param name="ScanLimit">A mesh with more attached nodes gets a spatial index; the trees are the same.</param>
internal sealed record Rules(
    Int128 Capacity,
    JoinRule Join = JoinRule.ClosestFeasibleOrDirect,
    bool RespectsLinkCapacity = false,
    int ScanLimit = SiteIndex.DefaultScanLimit);
