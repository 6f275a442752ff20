using NetDaemon.Algorithms.Eccentricity;
using NetDaemon.Engine.Kinds.Multicast.Caches;

namespace NetDaemon.Engine.Kinds.Eccentricity;

/// <summary>
/// Shows that better links have made no better tree, mostly without a search of the tree's own: it carries the
/// <see cref="Contenders"/> through each <see cref="Gain"/>, whose two searches all trees share.
/// </summary>
internal sealed class OptimumProof(Contenders contenders, LinkView view, MulticastWork work)
{
    // About half of those that finding the optimum again takes.
    private const int SearchesSpared = 8;

    private readonly PathMeasure _measure = new(view, Adds: true);

    // The proof holds for the network after this request, and so for any part of that.
    private long _provenAt = work.Outages.Now;

    /// <summary>Whether no centre is better than a bound. After a false answer the proof is of no more use.</summary>
    public bool Survives(List<Gain> gains, double bound, CancellationToken cancellation)
    {
        if (gains.TrueForAll(gain => work.Outages.WasAsGood(gain.Link, _measure, _provenAt)))
        {
            return true;
        }

        _provenAt = work.Outages.Now;
        work.Credit.Grant((long)SearchesSpared * work.Topology.NodeCount);
        return gains.TrueForAll(gain => Survives(gain, bound, cancellation))
            || (!contenders.IsBeaten && contenders.MemberCount <= 2 * SearchesSpared && TryRenew(bound, cancellation));
    }

    private bool TryRenew(double bound, CancellationToken cancellation) =>
        work.Dense(view) is var dense
        && contenders.TryRenew(dense.Graph, work.Weights(view), dense.NodeSlots, dense.NumberOf, bound, cancellation);

    private bool Survives(Gain gain, double bound, CancellationToken cancellation)
    {
        var (a, b) = (gain.Link.A, gain.Link.B);
        var (fromA, fromB) = (gain.From(a), gain.From(b));
        if (!gain.TryLookAround(a, work.Credit, cancellation))
        {
            return false;
        }

        // No point on a needless link is a better centre than its detour has, and none behind a bridge than its ends.
        var asGood = gain.HasDetour(a) ? fromA.PathOf(b)
            : fromA.LabelOf(b) == double.PositiveInfinity && fromB.LabelOf(a) == double.PositiveInfinity ? [a, b]
            : null;
        return (asGood is not null && !asGood.Any(contenders.Holds))
            || (fromA.TryFinish(work.Credit, cancellation) && fromB.TryFinish(work.Credit, cancellation)
                && contenders.TryAdd(a, b, gain.Weight, fromA.LabelOf, fromB.LabelOf, bound));
    }
}
