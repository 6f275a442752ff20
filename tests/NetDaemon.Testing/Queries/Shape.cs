namespace NetDaemon.Testing.Queries;

internal enum Shape
{
    /// <summary>Connected, with three links for each node.</summary>
    Random,
    Ring,
    Chain,
    Star,
    Grid,
}

internal static class Shapes
{
    /// <summary>The ends of a shape's links, over the nodes from 0.</summary>
    public static IEnumerable<(int A, int B)> Links(this Shape shape, int nodes, Random random)
    {
        var later = Enumerable.Range(1, nodes - 1);
        var width = (int)Math.Sqrt(nodes);
        return shape switch
        {
            Shape.Ring => Shape.Chain.Links(nodes, random).Append((nodes - 1, 0)),
            Shape.Chain => later.Select(node => (node - 1, node)),
            Shape.Star => later.Select(node => (0, node)),
            Shape.Grid => later.Where(node => node % width > 0).Select(node => (node - 1, node))
                .Concat(later.Where(node => node >= width).Select(node => (node - width, node))),
            _ => later.Select(node => (random.Next(node), node)).Concat(Enumerable.Range(0, (2 * nodes) + 1)
                .Select(_ => random.Next(nodes)).Select(node => (node, (node + random.Next(1, nodes)) % nodes))),
        };
    }
}
