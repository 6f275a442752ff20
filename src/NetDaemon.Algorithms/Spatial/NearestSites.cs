namespace NetDaemon.Algorithms.Spatial;

/// <summary>Finds a number of sites that are nearest to a point.</summary>
internal class NearestSites(int count) : Probe
{
    // The farthest on top, to make way for a nearer one.
    private readonly PriorityQueue<int, (double, long)> _kept = new();

    /// <summary>The nearest first.</summary>
    public List<int> Around(Point point, ISites sites)
    {
        (From, Score, Rank) = (point, double.PositiveInfinity, 0);
        sites.Search(this);
        List<int> nearest = new(_kept.Count);
        while (_kept.TryDequeue(out var node, out _))
        {
            nearest.Add(node);
        }

        nearest.Reverse();
        return nearest;
    }

    public override void Offer(int node, long rank, double distance)
    {
        if (WouldPrefer(distance, rank))
        {
            // The complement turns the order round, and unlike a negation it does so for the least rank too.
            _kept.Enqueue(node, (-distance, ~rank));
            if (_kept.Count > count)
            {
                _kept.Dequeue();
            }

            if (_kept.Count == count && _kept.TryPeek(out _, out var farthest))
            {
                (Score, Rank) = (-farthest.Item1, ~farthest.Item2);
            }
        }
    }
}
