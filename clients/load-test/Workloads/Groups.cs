using NetDaemon.V1;

namespace NetDaemon.LoadTest.Workloads;

/// <summary>Bottleneck trees, in a random one of which a receiver joins and the longest-standing one leaves.</summary>
internal static class Groups
{
    private const int Receivers = 20;

    public static Scenario Create(Terrain terrain, int seed, int count)
    {
        // Without capacities every tree would be as good as any other.
        var weight = terrain.RequireLinks("carry a group").Any(link => double.IsFinite(link.Capacity)) ? "" : "cost";
        var random = new Random(seed);
        var trees = Enumerable.Range(1, count).Select(number =>
        {
            var members = terrain.Pick(Math.Min(1 + Receivers, terrain.Nodes.Length - 1), random);
            var tree = new BottleneckTree { Source = members[0], Receivers = { members[1..] }, Weight = weight };
            return new TreeSpec { Name = $"group-{number}", Bottleneck = tree };
        }).ToList();
        return terrain.With(trees.Select(tree => new Event { CreateTree = tree }), Changes(terrain, trees, seed));
    }

    private static IEnumerable<Event> Changes(Terrain terrain, List<TreeSpec> trees, int seed)
    {
        var (random, members) = (new Random(seed ^ 0x5EED5EED), trees.ConvertAll(ReceiversOf));
        while (true)
        {
            var (index, node) = (random.Next(trees.Count), terrain.Nodes[random.Next(terrain.Nodes.Length)].Id);
            var (tree, receivers) = (trees[index], members[index]);
            if (node != tree.Bottleneck.Source && !receivers.Contains(node))
            {
                receivers.Enqueue(node);
                yield return new() { UpdateMembers = new() { Tree = tree.Name, AddReceivers = { node } } };
                node = receivers.Dequeue();
                yield return new() { UpdateMembers = new() { Tree = tree.Name, RemoveReceivers = { node } } };
            }
        }
    }

    private static Queue<string> ReceiversOf(TreeSpec tree) => new(tree.Bottleneck.Receivers);
}
