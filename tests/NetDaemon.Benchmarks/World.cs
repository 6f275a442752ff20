using System.Text.Json;
using NetDaemon.Algorithms.Graphs;
using NetDaemon.Testing;

namespace NetDaemon.Benchmarks;

/// <summary>TopoHub's world backbone (P. Jurkiewicz, SoftwareX 24, 2023): 3,815 nodes, with lengths in km.</summary>
internal sealed record World(Graph Graph, double[] Kilometres)
{
    private const string FileName = "topohub/world.json";

    /// <summary>Null, with a line that says so, where the file is absent.</summary>
    public static World? Load()
    {
        if (Checkout.PublicData(FileName) is not { } path)
        {
            Console.WriteLine(Checkout.Absent(FileName));
            return null;
        }

        using var document = JsonDocument.Parse(File.ReadAllBytes(path));
        var numbers = document.RootElement.GetProperty("nodes").EnumerateArray().Index()
            .ToDictionary(node => node.Item.GetProperty("id").ToString(), node => node.Index);
        var links = document.RootElement.GetProperty("edges").EnumerateArray().ToArray();
        var edges = Array.ConvertAll(links, link =>
            new Edge(numbers[link.GetProperty("source").ToString()], numbers[link.GetProperty("target").ToString()]));
        return new World(
            new Graph(numbers.Count, edges), Array.ConvertAll(links, link => link.GetProperty("dist").GetDouble()));
    }
}
