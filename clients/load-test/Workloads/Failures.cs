using NetDaemon.LoadTest.Checking;
using NetDaemon.V1;

namespace NetDaemon.LoadTest.Workloads;

/// <summary>Workloads in which parts of a network go away under a capacitated tree, and come back.</summary>
internal static class Failures
{
    /// <summary>Random links fail, until one in a hundred is down; then the oldest is restored for each.</summary>
    public static Scenario Flaps(Terrain terrain, int seed, CapacitatedTree tree) =>
        terrain.With([terrain.AccessTree(tree, seed)], Flaps(terrain, seed));

    /// <inheritdoc cref="Flaps(Terrain, int, CapacitatedTree)"/>
    public static IEnumerable<Event> Flaps(Terrain terrain, int seed)
    {
        var links = terrain.RequireLinks("flap");
        return Outages(links, Math.Max(1, links.Length / 100), seed).Select(step => step.IsBack
            ? new Event { RestoreLink = new LinkSelector { Id = step.Part.Id } }
            : new Event { FailLink = new LinkSelector { Id = step.Part.Id } });
    }

    /// <summary>The twentieth of the nodes that is nearest to a random one fails, and is restored.</summary>
    public static Scenario Regional(Terrain terrain, int seed, CapacitatedTree tree) =>
        terrain.With([terrain.AccessTree(tree, seed)], Regions(terrain, seed));

    /// <summary>Random nodes leave, and later join again with their links to those that are there.</summary>
    public static Scenario Rejoins(Terrain terrain, int seed, CapacitatedTree tree)
    {
        var create = terrain.AccessTree(tree, seed);
        var roots = create.CreateTree.Capacitated.Roots.ToHashSet();
        var load = Rejoins(terrain.Topology, Array.FindAll(terrain.Nodes, node => !roots.Contains(node.Id)), seed);
        return terrain.With([create], load) with { Lasting = [] };
    }

    /// <summary>Takes random parts away, and brings the oldest back whenever so many are gone.</summary>
    private static IEnumerable<(T Part, bool IsBack)> Outages<T>(T[] parts, int mostGone, int seed)
    {
        var (random, present, gone) = (new Random(seed), parts.ToList(), new Queue<T>());
        while (true)
        {
            var index = random.Next(present.Count);
            gone.Enqueue(present[index]);
            yield return (present[index], false);
            present[index] = present[^1];
            present.RemoveAt(present.Count - 1);
            if (gone.Count == mostGone)
            {
                present.Add(gone.Dequeue());
                yield return (present[^1], true);
            }
        }
    }

    private static IEnumerable<Event> Rejoins(Topology topology, Node[] nodes, int seed)
    {
        HashSet<string> gone = [];
        foreach (var (node, isBack) in Outages(nodes, Math.Max(1, nodes.Length / 20), seed))
        {
            _ = isBack ? gone.Remove(node.Id) : gone.Add(node.Id);
            var links = topology.Sites[node.Id].Links.Where(link => !gone.Contains(link.A) && !gone.Contains(link.B));
            yield return isBack
                ? new Event { Join = new Join { Node = node, Links = { links } } }
                : new Event { Leave = new NodeSelector { Id = node.Id } };
        }
    }

    private static IEnumerable<Event> Regions(Terrain terrain, int seed)
    {
        for (var random = new Random(seed); ;)
        {
            var centre = terrain.Topology.Sites[terrain.Pick(1, random)[0]];
            var region = Around(centre, terrain.Topology).Where(site => !site.IsDown)
                .Take(Math.Max(1, terrain.Nodes.Length / 20))
                .Select(site => new NodeSelector { Id = site.Id }).ToList();
            var (failing, restoring) = (
                region.Select(node => new Event { FailNode = node }),
                region.Select(node => new Event { RestoreNode = node }));
            foreach (var change in failing.Concat(restoring))
            {
                yield return change;
            }
        }
    }

    /// <summary>Nodes from near to far: in a mesh by distance, and otherwise by hops.</summary>
    private static IEnumerable<Site> Around(Site centre, Topology topology) => topology.Network.Mesh
        ? topology.Sites.Values.OrderBy(site => site.DistanceTo(centre, topology.Network.Geometry))
        : ByHops(centre, topology);

    private static IEnumerable<Site> ByHops(Site centre, Topology topology)
    {
        var (seen, next) = (new HashSet<string> { centre.Id }, new Queue<Site>([centre]));
        while (next.TryDequeue(out var site))
        {
            yield return site;
            foreach (var neighbour in site.Links.Select(site.Across).Where(seen.Add))
            {
                next.Enqueue(topology.Sites[neighbour]);
            }
        }
    }
}
