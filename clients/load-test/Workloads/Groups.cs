using NetDaemon.V1;

namespace NetDaemon.LoadTest.Workloads;

/// <summary>Multicast trees, in a random one of which a receiver joins and the longest-standing one leaves.</summary>
internal static class Groups
{
    private const int Receivers = 20;
    private const int Priorities = 3;

    // How many trees fit on a link of the median capacity.
    private const int TreesOnLink = 4;

    /// <summary>Bottleneck trees.</summary>
    public static Scenario Create(Terrain terrain, int seed, int count)
    {
        // Without capacities every tree would be as good as any other.
        var weight = terrain.RequireLinks("carry a group").Any(link => double.IsFinite(link.Capacity)) ? "" : "cost";
        var trees = Trees(
            terrain, seed, count, (_, source) => new() { Bottleneck = new() { Source = source, Weight = weight } });
        return terrain.With(trees.Select(tree => new Event { CreateTree = tree }), Changes(terrain, trees, seed));
    }

    /// <summary>
    /// Shortest-path and least-cost trees whose bandwidths fill links. Between the changes of members, links fail and
    /// are restored, and capacities halve and come back.
    /// </summary>
    public static Scenario Reserving(Terrain terrain, int seed, int count)
    {
        Link[] links = [.. terrain.RequireLinks("carry a group").Where(link => link.Capacity is > 0 and < 1e12)];
        var median = links is []
            ? throw new UnfitWorkloadException("The network has no link with a capacity, so none can fill up.")
            : links.Select(link => link.Capacity).Order().ElementAt(links.Length / 2);
        var trees = Trees(terrain, seed, count, (number, source) =>
        {
            TreeSpec tree = number % 2 == 0
                ? new() { LeastCost = new() { Source = source } }
                : new() { ShortestPath = new() { Source = source } };
            (tree.Bandwidth, tree.Priority) = (Math.Round(median / TreesOnLink, 6), (uint)(number % Priorities));
            return tree;
        });
        var load = Changes(terrain, trees, seed).Zip(Failures.Flaps(terrain, seed), Shrinkings(links, seed))
            .SelectMany(three => (Event[])[three.First, three.Second, three.Third]);
        return terrain.With(trees.Select(tree => new Event { CreateTree = tree }), load);
    }

    private static List<TreeSpec> Trees(Terrain terrain, int seed, int count, Func<int, string, TreeSpec> specOf)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(1, count).Select(number =>
        {
            var members = terrain.Pick(Math.Min(1 + Receivers, terrain.Nodes.Length - 1), random);
            var tree = new TreeSpec(specOf(number, members[0])) { Name = $"group-{number}" };
            Role.Receivers.ListIn(tree)!.Add(members[1..]);
            return tree;
        })];
    }

    private static IEnumerable<Event> Changes(Terrain terrain, List<TreeSpec> trees, int seed)
    {
        var (random, members) = (new Random(seed ^ 0x5EED5EED), trees.ConvertAll(ReceiversOf));
        while (true)
        {
            var (index, node) = (random.Next(trees.Count), terrain.Nodes[random.Next(terrain.Nodes.Length)].Id);
            var (tree, receivers) = (trees[index], members[index]);
            if (node != TreeTraits.Of(tree).Source!(tree) && !receivers.Contains(node))
            {
                receivers.Enqueue(node);
                yield return new() { UpdateMembers = new() { Tree = tree.Name, AddReceivers = { node } } };
                node = receivers.Dequeue();
                yield return new() { UpdateMembers = new() { Tree = tree.Name, RemoveReceivers = { node } } };
            }
        }
    }

    private static IEnumerable<Event> Shrinkings(Link[] links, int seed)
    {
        for (var random = new Random(~seed); ;)
        {
            var link = links[random.Next(links.Length)];
            yield return new() { UpdateLink = new() { Link = new() { Id = link.Id, Capacity = link.Capacity / 2 } } };
            yield return new() { UpdateLink = new() { Link = new() { Id = link.Id, Capacity = link.Capacity } } };
        }
    }

    private static Queue<string> ReceiversOf(TreeSpec tree) => new(Role.Receivers.ListIn(tree)!);
}
