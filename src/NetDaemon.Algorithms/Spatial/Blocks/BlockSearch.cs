using System.Runtime.Intrinsics;

namespace NetDaemon.Algorithms.Spatial.Blocks;

/// <summary>Walks a <see cref="BlockTree"/> for a probe, into the most promising box first.</summary>
internal sealed class BlockSearch(Metric metric)
{
    // A scan is cheap. Blocks count as being in the way only where one search has to scan many.
    private const int FreeScans = 48;
    private const int MostVainScans = 32;

    private readonly Vector256<double>[] _scratch = new Vector256<double>[Block.MostSites / Lanes.Count];
    private Sightline _sightline;
    private Bounds _around;
    private int _scans;
    private int _mostScans;

    /// <summary>The blocks that many long searches have scanned in vain. The reader clears it.</summary>
    public List<Block> InTheWay { get; } = [];

    /// <summary>Boxes are judged from the bounds of all origins. False where those proved too wide to finish.</summary>
    /// <param name="origins">A site's distance is that to the nearest of these. With credit there is only one.</param>
    public bool TryRun(BlockTree tree, Probe probe, ReadOnlySpan<Point> origins, in Bounds around, in Point anchor)
    {
        (_sightline, _around, _scans) = (Sightline.For(probe, anchor, metric), around, 0);
        _mostScans = origins.Length > 1 ? FreeScans : int.MaxValue;
        Search(tree.Root, probe, origins);
        return _scans < _mostScans;
    }

    private static int OfLeastRank(BlockBox box, ulong slots)
    {
        var best = Lanes.First(slots);
        for (slots &= slots - 1; slots != 0; slots &= slots - 1)
        {
            best = box.LeastRankOf(Lanes.First(slots)) < box.LeastRankOf(best) ? Lanes.First(slots) : best;
        }

        return best;
    }

    private static void Prefetch(BlockBox box, ulong slots)
    {
        for (var left = slots; left != 0; left &= left - 1)
        {
            Cache.PrefetchObject(box.ContentOf(Lanes.First(left)), box.HoldsBlocks ? 56 : 800);
        }

        for (var left = box.HoldsBlocks ? slots : 0; left != 0; left &= left - 1)
        {
            ((Block)box.ContentOf(Lanes.First(left))).PrefetchPoints();
        }
    }

    private void Search(BlockBox box, Probe probe, ReadOnlySpan<Point> origins)
    {
        // Squared distances, or with credit the scores themselves.
        var (spare, hasZ) = (probe.Spare, metric.IsSphere);
        Span<Vector256<double>> keys =
        [
            box.SquaredDistances(0, _around, spare, hasZ), box.SquaredDistances(1, _around, spare, hasZ),
            box.SquaredDistances(2, _around, spare, hasZ), box.SquaredDistances(3, _around, spare, hasZ),
        ];
        if (probe.CountsCredit)
        {
            ScoreWithCredit(box, probe, keys);
        }
        else
        {
            var line = double.IsFinite(probe.Score) ? probe.Score / metric.Scale : 0;
            Prefetch(box, Lanes.PlacesUpTo(line * line, keys));
        }

        while (_scans < _mostScans && Lanes.Least(keys) is < double.PositiveInfinity and var least
            && (probe.CountsCredit ? least : metric.FromSquaredLine(least)) is var score && score <= probe.Score)
        {
            var (slots, isTie) = (Lanes.PlacesOf(least, keys), score == probe.Score);
            var slot = isTie ? OfLeastRank(box, slots) : Lanes.First(slots);
            Lanes.RuleOut(slot, keys);
            if (isTie && box.LeastRankOf(slot) >= probe.Rank)
            {
                continue;
            }

            if (box.HoldsBlocks)
            {
                Scan((Block)box.ContentOf(slot), probe, origins);
            }
            else
            {
                Search((BlockBox)box.ContentOf(slot), probe, origins);
            }
        }
    }

    private void ScoreWithCredit(BlockBox box, Probe probe, Span<Vector256<double>> keys)
    {
        for (var vector = 0; vector < keys.Length; vector++)
        {
            keys[vector] = box.ScoresWithCredit(vector, keys[vector], probe, metric, _sightline);
        }
    }

    private void Scan(Block block, Probe probe, ReadOnlySpan<Point> origins)
    {
        var before = probe.Score;
        block.Scan(probe, origins, _scratch);
        if (++_scans > FreeScans && probe.Score == before && ++block.VainScans == MostVainScans)
        {
            InTheWay.Add(block);
        }
    }
}
