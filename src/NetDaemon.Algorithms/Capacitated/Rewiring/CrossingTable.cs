using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated.Rewiring;

/// <summary>Which of a patch's links cross which, as lists and as a table of bits.</summary>
internal sealed class CrossingTable
{
    private readonly ulong[] _bits;
    private readonly int _width;

    public CrossingTable(Patch patch, INetworkView network)
    {
        var (links, metric) = (patch.Links.All, network.Metric);
        _width = (links.Length + 63) / 64;
        _bits = new ulong[links.Length * _width];
        var lists = Array.ConvertAll(links, _ => new List<int>());
        var drawn = links.Index().Where(link => link.Item.B != patch.Nowhere)
            .Select(link => (link.Index, link.Item.A, link.Item.B, Line: LineOf(link.Item)))
            .Select(link => (link.Index, link.A, link.B, link.Line, Box: link.Line.BoundsOn(metric)))
            .OrderBy(link => link.Box.Low.X).ToArray();
        for (var first = 0; first < drawn.Length; first++)
        {
            ref readonly var one = ref drawn[first];
            for (var next = first + 1; next < drawn.Length && drawn[next].Box.Low.X <= one.Box.High.X; next++)
            {
                ref readonly var other = ref drawn[next];
                if (other.Box.Low.Y <= one.Box.High.Y && one.Box.Low.Y <= other.Box.High.Y
                    && one.A != other.A && one.A != other.B && one.B != other.A && one.B != other.B
                    && one.Line.Crosses(other.Line, metric))
                {
                    Note(one.Index, other.Index);
                    Note(other.Index, one.Index);
                }
            }
        }

        CrossedBy = Array.ConvertAll(lists, list => list.ToArray());

        Segment LineOf(Candidate link) =>
            new(network.PointOf(patch.Nodes[link.A]), network.PointOf(patch.Nodes[link.B]));

        void Note(int link, int other)
        {
            lists[link].Add(other);
            _bits[(link * _width) + (other >> 6)] |= 1UL << other;
        }
    }

    public int[][] CrossedBy { get; }

    /// <summary>1 where two links cross, and 0 where they do not.</summary>
    public int Between(int link, int other) => (int)(_bits[(link * _width) + (other >> 6)] >> other) & 1;
}
