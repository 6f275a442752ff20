using NetDaemon.Engine.Collections;
using NetDaemon.Engine.Model;
using NetDaemon.V1;

namespace NetDaemon.Engine.Queries;

/// <summary>
/// Of the widest paths between two nodes, the one with the fewest hops: a breadth-first search from both ends, over the
/// links that are wide enough. Ties go to older links, so the path is the same on every daemon.
/// </summary>
/// <param name="names">Right about ids and the ends of links; it may be behind in all else.</param>
/// <param name="capacities">By link slot; NaN for a link that is not usable.</param>
internal sealed class FewestHops(Topology names, CowArray<double> capacities)
{
    /// <summary>Gives an answer that is connected its path, and names that path's narrowest link.</summary>
    public void Complete(NodePair pair, PairAnswer answer, CancellationToken cancellation)
    {
        var node = names.Nodes.Find(pair.A);
        var links = Between(node, names.Nodes.Find(pair.B), answer.Value, cancellation);
        answer.Path = PairAnswers.WalkAlong(node, links, names);
        var narrowest = double.IsFinite(answer.Value) ? links.FindIndex(link => capacities[link] == answer.Value) : -1;
        answer.NarrowestLink = narrowest < 0 ? "" : answer.Path.Links[narrowest];
    }

    private List<int> Between(int a, int b, double width, CancellationToken cancellation)
    {
        var (fromA, fromB, meeting) = (new Side(a), new Side(b), a == b ? a : -1);
        while (meeting < 0)
        {
            cancellation.ThrowIfCancellationRequested();
            var (near, far) = fromA.Frontier.Count <= fromB.Frontier.Count ? (fromA, fromB) : (fromB, fromA);
            Expand(near, width);

            // The sides have not met before, so every node that they share now is as good as any other.
            meeting = near.Frontier.Count == 0
                ? throw new InvalidOperationException("No path is as wide as the forest says.")
                : near.Frontier.Where(far.Steps.ContainsKey).DefaultIfEmpty(-1)
                    .MinBy(node => node < 0 ? 0 : names.Links[near.Steps[node].Link].Order);
        }

        return [.. WayBack(fromA, meeting).Reverse(), .. WayBack(fromB, meeting)];
    }

    private void Expand(Side side, double width)
    {
        List<int> next = [];
        side.Hops++;
        foreach (var node in side.Frontier)
        {
            foreach (var link in names.LinksAt(node))
            {
                ref readonly var record = ref names.Links[link];
                if (!(capacities[link] >= width))
                {
                    continue;
                }

                var other = record.Other(node);
                if (side.Steps.TryAdd(other, (link, side.Hops)))
                {
                    next.Add(other);
                }
                else if (side.Steps[other] is var step && step.Hops == side.Hops
                    && record.Order < names.Links[step.Link].Order)
                {
                    side.Steps[other] = (link, side.Hops);
                }
            }
        }

        side.Frontier = next;
    }

    private IEnumerable<int> WayBack(Side side, int node)
    {
        for (; side.Steps[node].Link is >= 0 and var link; node = names.Links[link].Other(node))
        {
            yield return link;
        }
    }

    private sealed class Side(int end)
    {
        /// <summary>For each node that is reached, its last link and its distance.</summary>
        public Dictionary<int, (int Link, int Hops)> Steps { get; } = new() { [end] = (-1, 0) };

        public List<int> Frontier { get; set; } = [end];

        public int Hops { get; set; }
    }
}
