using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Capacitated.Search;

/// <summary>
/// Whether a waiting node has a usable path to a root. It searches as far as the nearest attached node. While a
/// network only grows, and once searches have cost as much as that, it keeps the components in a union-find instead.
/// </summary>
internal sealed class Reachability(Clusters clusters)
{
    private readonly INetworkView _network = clusters.Network;
    private readonly List<Hop> _hops = [];
    private Dictionary<int, bool>? _known;

    // Element 0 stands for the roots, and a node is its number plus 1.
    private UnionFind? _components;
    private long _searched;

    /// <summary>
    /// Follows a request that only added nodes and links, given the ends of the usable links. After any other request,
    /// this object must be replaced.
    /// </summary>
    public void Grew(IEnumerable<(int A, int B)> links)
    {
        _known = null;
        _components?.Grow(_network.NodeLimit + 1);
        foreach (var (a, b) in _components is null ? [] : links)
        {
            _components!.Union(a + 1, b + 1);
        }
    }

    public bool HasPath(int node)
    {
        if (!_network.IsMesh && _searched > 2L * _network.NodeLimit)
        {
            _components ??= FindComponents();
            return _components.Find(node + 1) == _components.Find(0);
        }

        return clusters.MeshIndex?.Roots.Count != 0
            && ((_known ??= []).TryGetValue(node, out var known) ? known : Search(node, _known));
    }

    private bool Search(int start, Dictionary<int, bool> known)
    {
        List<int> reached = [start];
        known[start] = false;
        var found = false;
        for (var index = 0; index < reached.Count && !found; index++)
        {
            foreach (var neighbour in NeighboursOf(reached[index]))
            {
                if (found = clusters.IsAttached(neighbour) || known.GetValueOrDefault(neighbour))
                {
                    break;
                }

                if (known.TryAdd(neighbour, false))
                {
                    reached.Add(neighbour);
                }
            }
        }

        _searched += reached.Count;
        reached.ForEach(node => known[node] = found);
        return found;
    }

    private IEnumerable<int> NeighboursOf(int node)
    {
        clusters.Cancellation.ThrowIfCancellationRequested();
        _network.GetHops(node, _hops);
        return _hops.Select(hop => hop.To).Concat(Enumerable.Range(0, _network.IsMesh ? _network.NodeLimit : 0)
            .Where(other => _network.IsUp(other) && _network.HasImplicitLink(node, other)));
    }

    private UnionFind FindComponents()
    {
        var components = new UnionFind(_network.NodeLimit + 1);
        foreach (var node in Enumerable.Range(0, _network.NodeLimit).Where(_network.IsUp))
        {
            clusters.Cancellation.ThrowIfCancellationRequested();
            components.Union(node + 1, clusters.IsAttached(node) ? 0 : node + 1);
            _network.GetHops(node, _hops);
            _hops.ForEach(hop => components.Union(node + 1, hop.To + 1));
        }

        return components;
    }
}
