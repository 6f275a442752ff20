using NetDaemon.Algorithms.Spatial;
using NetDaemon.Testing.Capacitated;

namespace NetDaemon.Algorithms.Tests.Capacitated;

/// <summary>Seeded networks in the shapes that trouble a spatial index or a tie rule.</summary>
internal sealed class Layouts(string shape, int seed)
{
    public static readonly TheoryData<string> All =
        ["uniform", "repeated", "one point", "collinear", "clustered", "sphere", "mixed", "declared"];

    public Random Random { get; } = new(seed);

    public PlainNetwork Network { get; } =
        new(shape != "declared", new Metric(shape == "sphere"), roots: 1 + (seed % 3));

    public int Add(int oneInLinkedToRoot = 2)
    {
        var (x, y) = shape switch
        {
            "repeated" => (Random.Next(6), Random.Next(6)),
            "one point" => Network.NodeLimit == 0 ? (0, 0) : (3, 4),
            "collinear" => (Network.NodeLimit % 2 == 0 ? Network.NodeLimit : Random.Next(300), 5),
            "clustered" => ((Random.Next(3) * 1e4) + Random.NextDouble(), (Random.Next(2) * 1e3) + Random.NextDouble()),
            "sphere" => ((Random.NextDouble() * 360) - 180, Math.Clamp((Random.NextDouble() * 200) - 100, -90, 90)),
            _ => (Random.NextDouble() * 100, Random.NextDouble() * 100),
        };
        var node = Network.Add(x, y, seed % 2 == 0 ? 1 : Random.Next(5));
        for (var links = shape is "mixed" or "declared" && node > 0 ? Random.Next(4) : 0; links > 0; links--)
        {
            Network.Link(node, Random.Next(node), Random.Next(30));
        }

        if (shape == "declared" && node > 0 && (oneInLinkedToRoot == 1 || Random.Next(oneInLinkedToRoot) == 0))
        {
            Network.Link(node, 0, 20 + (Random.NextDouble() * 30));
        }

        return node;
    }

    public PlainNetwork Fill(int nodes)
    {
        while (Network.NodeLimit < nodes)
        {
            Add(oneInLinkedToRoot: 1);
        }

        return Network;
    }
}
