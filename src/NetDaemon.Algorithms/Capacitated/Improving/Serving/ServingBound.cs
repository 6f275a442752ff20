namespace NetDaemon.Algorithms.Capacitated.Improving.Serving;

/// <summary>
/// Proves, where it can, that no tree serves more demand. A tree is a flow from the roots in which each terminal passes
/// at most the capacity, less the lightest way to it. Where that flow has no augmenting path to a waiting terminal, it
/// is the largest (Ford and Fulkerson). O(m log n).
/// </summary>
internal static class ServingBound
{
    public static bool AllowsMore(ServingArea area)
    {
        var (forest, limits) = (new LoadedForest(area, area.Uplinks), LimitsOf(area));

        // Each terminal is split into an entry and an exit, with its limit between them.
        var (seen, pending) = (new HashSet<(int, bool)>(), new Stack<(int Terminal, bool IsExit)>());
        Leave(area.Root);
        while (pending.TryPop(out var at))
        {
            var (terminal, isServed) = (at.Terminal, forest.IsServed(at.Terminal));
            if (at.IsExit && !isServed)
            {
                return true;
            }

            if (at.IsExit)
            {
                Leave(terminal);
                Reach(terminal, isExit: false);
                continue;
            }

            if (isServed ? forest.LoadOf(terminal) < limits[terminal] : area.Demands[terminal] <= limits[terminal])
            {
                Reach(terminal, isExit: true);
            }

            if (isServed && forest.ParentOf(terminal) != area.Root)
            {
                Reach(forest.ParentOf(terminal), isExit: true);
            }
        }

        return false;

        void Leave(int terminal)
        {
            foreach (var link in area.LinksAt[terminal])
            {
                var other = area.Links[link].Other(terminal);
                var isFull = forest.UplinkOf(other) == link && forest.LoadOf(other) >= area.Links[link].Limit;
                if (other != area.Root && !isFull)
                {
                    Reach(other, isExit: false);
                }
            }
        }

        void Reach(int terminal, bool isExit)
        {
            if (seen.Add((terminal, isExit)))
            {
                pending.Push((terminal, isExit));
            }
        }
    }

    /// <summary>The most load that each terminal can have, by its widest way from a root (Dijkstra).</summary>
    private static long[] LimitsOf(ServingArea area)
    {
        var limits = Arrays.Filled(area.Count, -1L);
        var queue = new PriorityQueue<int, long>();
        Offer(area.Root, long.MaxValue);
        while (queue.TryDequeue(out var terminal, out var negated))
        {
            if (-negated == limits[terminal])
            {
                Offer(terminal, limits[terminal] - area.Demands[terminal]);
            }
        }

        return limits;

        void Offer(int from, long spare)
        {
            foreach (var link in area.LinksAt[from].Select(number => area.Links[number]))
            {
                var (to, limit) = (link.Other(from), Math.Min(spare, link.Limit));
                if (to != area.Root && limit > limits[to])
                {
                    limits[to] = limit;
                    queue.Enqueue(to, -limit);
                }
            }
        }
    }
}
