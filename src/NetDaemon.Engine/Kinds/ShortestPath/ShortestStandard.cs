using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Kinds.Multicast.FromSource;
using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Kinds.ShortestPath;

/// <summary>Admits the links that lie on some shortest path from the source.</summary>
internal sealed record ShortestStandard(Topology Topology, LinkView View, LivePaths Paths)
    : Standard(Topology, View, Paths)
{
    /// <summary>Lengths that differ only by rounding, as 0.1 + 0.2 and 0.3 do, are a tie.</summary>
    public static bool IsWithin(double length, double limit) => length <= limit * (1 + 1e-13);

    protected override bool IsGoodEnough(in LinkRecord link, int from, int to, bool isOld) =>
        Paths.Reaches(to) && IsWithin(Paths.LabelOf(from) + link.Weight(View.Weight), Paths.LabelOf(to));
}
