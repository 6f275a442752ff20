using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.Search;
using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated;

/// <summary>What one capacitated tree must keep, and how it places a node that joins.</summary>
/// <param name="ScanLimit">A mesh with more attached nodes gets a spatial index; the trees are the same.</param>
internal sealed record Rules(
    ConstraintSet Constraints,
    JoinRule Join = JoinRule.ClosestFeasibleOrDirect,
    int ScanLimit = SiteIndex.DefaultScanLimit);
