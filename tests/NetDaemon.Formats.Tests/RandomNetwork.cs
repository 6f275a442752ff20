using System.Text;
using NetDaemon.Formats.Writers;
using NetDaemon.V1;

namespace NetDaemon.Formats.Tests;

/// <summary>Seeded networks with every default filled in, as a snapshot has them.</summary>
internal static class RandomNetwork
{
    /// <summary>Texts that some format or some spreadsheet would like to take for something else.</summary>
    public static readonly string[] Awkward =
    [
        "007", "7", "1e3", "1-2", "TRUE", "=1+1", "+cmd", "-x", "@sum", "'=a", "'plain", "a,b", "a;b", "say \"hi\"",
        "back\\", "<b>&amp;",
        "]]>", "[x] #1", "Łódź", "東京", "🙂", "a -> b", "null", "two  spaces",
    ];

    public static NetworkView Of(int seed, bool awkward)
    {
        var random = new Random(seed);
        var ids = awkward ? [.. Awkward] : Enumerable.Range(0, 20).Select(number => $"n{number}").ToArray();
        random.Shuffle(ids);
        var nodes = ids[..random.Next(2, ids.Length)].Select(id => new Node
        {
            Id = id,
            Demand = random.Next(1000) / 8.0,
            Position = new Position { X = (random.NextDouble() * 360) - 180, Y = (random.NextDouble() * 180) - 90 },
        }).ToArray();
        var links = Enumerable.Range(0, random.Next(1, 40)).Select(number =>
        {
            var a = random.Next(nodes.Length);
            var b = (a + random.Next(1, nodes.Length)) % nodes.Length;
            return new Link
            {
                Id = $"l{number}",
                A = nodes[a].Id,
                B = nodes[b].Id,
                Cost = number + random.NextDouble(),
                Delay = random.Next(9),
            };
        }).ToArray();
        Array.ForEach(links, link => link.Capacity = random.Next(1, 1_000_000) * 1e4);
        if (awkward)
        {
            Embellish(nodes, links, random);
        }

        return new NetworkView(
            new Network { Name = "n", Geometry = awkward && seed % 2 == 0 ? Geometry.Plane : Geometry.Sphere },
            [.. nodes.Select(node => new Event { Join = new Join { Node = node } }),
                .. links.Select(link => new Event { AddLink = link })],
            []);
    }

    public static string Export(this NetworkView view, ExportFormat format)
    {
        var bytes = new MemoryStream();
        format.Write(view, bytes);
        return Encoding.UTF8.GetString(bytes.ToArray());
    }

    private static void Embellish(Node[] nodes, Link[] links, Random random)
    {
        foreach (var node in nodes.Skip(1).Where(_ => random.Next(3) == 0))
        {
            node.Labels["note"] = $"{Awkward[random.Next(Awkward.Length)]}\nsecond line";
            (node.Down, node.Position) = (random.Next(2) == 0, random.Next(2) == 0 ? null : node.Position);
        }

        foreach (var link in links.Where(_ => random.Next(3) == 0))
        {
            (link.Directed, link.Down, link.Weights["loss"]) =
                (random.Next(2) == 0, random.Next(2) == 0, random.NextDouble());
            link.Tags.Add(["sea", "=leased"]);
        }
    }
}
