namespace NetDaemon.Algorithms.Capacitated;

/// <summary>
/// The nodes that wait, and their waking. It looks only where something opened: along the links of nodes that were
/// attached and of clusters that gained room, and on a mesh at the demands that some cluster could take.
/// </summary>
internal sealed class WaitingRoom(Clusters clusters, PlaceFinder finder)
{
    private static readonly (long, long, int) Last = (long.MaxValue, 0, 0);

    // Those that are up and no larger than a cluster, the smallest first.
    private readonly SortedSet<(long Demand, long Order, int Node)> _hopeful = [];
    private readonly PriorityQueue<int, (double Cost, long Order)> _woken = new();
    private readonly List<Hop> _hops = [];
    private readonly List<int> _members = [];

    public int HopefulCount => _hopeful.Count;

    public IEnumerable<int> Hopeful => _hopeful.Select(hopeful => hopeful.Node);

    public bool IsHopeful(int node) => clusters[node] == Standing.Waiting && _hopeful.Contains(KeyOf(node));

    public void Add(int node)
    {
        clusters.SetStanding(node, Standing.Waiting);
        if (clusters.Terrain.IsUp(node) && clusters.DemandOf(node) <= clusters.Rules.Capacity)
        {
            _hopeful.Add(KeyOf(node));
        }
    }

    public void Remove(int node) => _hopeful.Remove(KeyOf(node));

    /// <summary>Has the next <see cref="Wake"/> try a node whose own circumstances changed.</summary>
    public void Reconsider(int node)
    {
        if (IsHopeful(node) && finder.Cheapest(node, clusters.DemandOf(node)) is { Exists: true } hop)
        {
            _woken.Enqueue(node, (hop.Cost, clusters.OrderOf(node)));
        }
    }

    /// <summary>Attaches waiting nodes, over the cheapest links first, until none has a place.</summary>
    public void Wake()
    {
        for (var progress = true; progress && _hopeful.Count > 0;)
        {
            for (LookAtOpenings(); _woken.TryDequeue(out var node, out _); LookAtOpenings())
            {
                TryAttach(node);
            }

            progress = clusters.Vacancies is not null && WakeOverImplicitLinks(clusters.Vacancies);
        }

        clusters.Opened.Clear();
        clusters.Relieved.Clear();
    }

    public void Attach(int node, Hop hop)
    {
        Remove(node);
        clusters.SetStanding(node, Standing.Loose);
        clusters.Attach(node, node, hop);
    }

    private (long Demand, long Order, int Node) KeyOf(int node) =>
        (clusters.DemandOf(node), clusters.OrderOf(node), node);

    private bool TryAttach(int node)
    {
        var hop = clusters[node] == Standing.Waiting ? finder.Cheapest(node, clusters.DemandOf(node)) : Hop.None;
        if (hop.Exists)
        {
            Attach(node, hop);
        }

        return hop.Exists;
    }

    private void LookAtOpenings()
    {
        if (clusters.Relieved.Count > 0)
        {
            foreach (var gate in
                clusters.Relieved.Where(node => clusters[node] == Standing.Member).Select(clusters.TopOf).Distinct())
            {
                clusters.Opened.AddRange(clusters.Forest.Subtree(gate, _members));
            }
        }

        foreach (var node in clusters.Opened)
        {
            LookAround(node);
        }

        clusters.Opened.Clear();
        clusters.Relieved.Clear();
    }

    private void LookAround(int node)
    {
        if (!clusters.IsAttached(node))
        {
            return;
        }

        clusters.Cancellation.ThrowIfCancellationRequested();
        clusters.Terrain.GetHops(node, _hops);
        if (clusters[node] == Standing.Root)
        {
            clusters.Terrain.AddImplicitHops(node, Hopeful, _hops);
        }

        foreach (var hop in _hops)
        {
            if (clusters[hop.To] == Standing.Waiting
                && clusters.DemandOf(hop.To) <= clusters.RoomOver(hop with { To = node }))
            {
                _woken.Enqueue(hop.To, (hop.Cost, clusters.OrderOf(hop.To)));
            }
        }
    }

    private bool WakeOverImplicitLinks(Vacancies vacancies)
    {
        var progress = false;

        // The default value, with order 0, is what an empty view gives.
        for (var next = _hopeful.Min; next.Order != 0 && next.Demand <= vacancies.Members.MostRoom;)
        {
            progress |= TryAttach(next.Node);
            next = _hopeful.GetViewBetween(next with { Node = int.MaxValue }, Last).Min;
        }

        return progress;
    }
}
