namespace NetDaemon.Algorithms.Capacitated.Search;

/// <summary>How a joining node picks its place (Jothi and Raghavachari, section II).</summary>
internal enum JoinRule
{
    ClosestFeasibleOrDirect,
    ClosestOrDirect,
    BestSavings,
}
