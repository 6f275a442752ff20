namespace NetDaemon.Algorithms.Capacitated;

/// <summary>
/// A capacitated spanning tree that follows its network: the dynamic CMST of Jothi and Raghavachari, with local repair
/// for everything but joins. A heuristic, since the problem is NP-hard. What it decides depends only on the terrain and
/// on who hangs from whom, never on how that came about.
/// </summary>
internal sealed class LiveTree
{
    private readonly ITerrain _terrain;
    private readonly Forest _forest;
    private readonly Shedding _shedding;

    // The members whose way to the root may be overloaded, and the waiting nodes whose circumstances changed.
    private readonly List<int> _strained = [];
    private readonly List<int> _stirred = [];

    public LiveTree(ITerrain terrain, Rules rules)
    {
        _terrain = terrain;
        Clusters = new Clusters(terrain, rules);
        Clusters.Grow();
        _forest = Clusters.Forest;
        Finder = new PlaceFinder(Clusters);
        Waiting = new WaitingRoom(Clusters, Finder);
        Repair = new Repair(Clusters, Finder, Waiting);
        _shedding = new Shedding(Clusters, Repair);
    }

    public Clusters Clusters { get; }

    public PlaceFinder Finder { get; }

    public WaitingRoom Waiting { get; }

    public Repair Repair { get; }

    /// <summary>
    /// Lets a token cancel all work on the tree until the result is disposed. A tree whose work was cancelled is
    /// half changed, and must be dropped.
    /// </summary>
    public CancellationScope CancelledBy(CancellationToken cancellation) => new(Clusters, cancellation);

    /// <summary>
    /// Takes nodes in: each is a root, waits, or is loose until a plan or a repair hangs it somewhere.
    /// </summary>
    public void Admit(int node)
    {
        if (_terrain.IsUp(node) && (_terrain.IsRoot(node) || _terrain.DemandOf(node) <= Clusters.Rules.Capacity))
        {
            Clusters.SetStanding(node, _terrain.IsRoot(node) ? Standing.Root : Standing.Loose);
        }
        else
        {
            Waiting.Add(node);
        }
    }

    /// <summary>Starts a tree from a plan for the nodes that were admitted.</summary>
    public void Install(List<(int Node, Hop Uplink)> plan)
    {
        Clusters.Vacancies?.Members.Reserve(plan.Count, _terrain.NodeLimit);
        Clusters.Opened.EnsureCapacity(Clusters.Opened.Count + plan.Count);
        Hang(plan);
        Clusters.Opened.Clear();
        Clusters.Opened.TrimExcess();
        Clusters.Vacancies?.Members.Prepare();
    }

    /// <summary>
    /// Hangs loose nodes as planned, as far as that fits, and finds the others a place. Gates go in the order given.
    /// </summary>
    public void Hang(List<(int Node, Hop Uplink)> plan)
    {
        List<(int Node, Hop Uplink)> tops = [];
        foreach (var (node, uplink) in plan)
        {
            if (uplink.Exists && Clusters[uplink.To] == Standing.Loose)
            {
                _forest.SetUplink(node, uplink);
            }
            else
            {
                tops.Add((node, uplink));
            }
        }

        foreach (var (top, uplink) in tops)
        {
            if (uplink.Exists)
            {
                Repair.Graft(top, uplink);
            }
            else
            {
                Repair.Cut(top);
            }
        }

        Repair.Run();
    }

    /// <summary>
    /// Notes what became of a node: it came, left, failed, came back, moved, or has a new demand or role.
    /// </summary>
    public void NodeChanged(int node, bool moved)
    {
        Clusters.Cancellation.ThrowIfCancellationRequested();
        var standing = Clusters[node];
        if (standing != Standing.Absent && Clusters.OrderOf(node) != _terrain.OrderOf(node))
        {
            Withdraw(node);
            standing = Standing.Absent;
        }

        var (isUp, isRoot) = (_terrain.IsUp(node), _terrain.IsRoot(node));
        if (isUp && isRoot && standing != Standing.Root)
        {
            Promote(node);
        }
        else if (standing == Standing.Absent)
        {
            return;
        }
        else if (standing == Standing.Waiting || !isUp
            || (!isRoot && _terrain.DemandOf(node) > Clusters.Rules.Capacity))
        {
            Withdraw(node);
            Waiting.Add(node);
            _stirred.Add(node);
        }
        else if (standing == Standing.Root && !isRoot)
        {
            Withdraw(node);
            Admit(node);
            Repair.Cut(node);
        }
        else if (Clusters.DemandOf(node) != _terrain.DemandOf(node))
        {
            Clusters.SetDemand(node, _terrain.DemandOf(node));
            _strained.Add(node);
        }

        if (moved && _terrain.IsMesh)
        {
            Clusters.Relocate(node);
            _forest.ChildrenOf(node).ForEach(CheckUplink);
            CheckUplink(node);
        }
    }

    /// <summary>
    /// Notes that a link between two nodes came, went or changed. After <see cref="NodeChanged"/> for all nodes.
    /// </summary>
    public void LinkChanged(int a, int b)
    {
        foreach (var (node, other) in (ReadOnlySpan<(int, int)>)[(a, b), (b, a)])
        {
            if (_forest.ParentOf(node) == other)
            {
                CheckUplink(node);
            }
            else if (Clusters[node] == Standing.Waiting)
            {
                _stirred.Add(node);
            }
        }
    }

    /// <summary>
    /// Makes good what was noted: sheds overloads, rehangs what was cut off, and wakes who can be served.
    /// </summary>
    public void Mend()
    {
        _terrain.SortByOrder(_strained);
        _strained.ForEach(_shedding.RelieveWayFrom);
        Repair.Run();
        if (_stirred.Count > 0)
        {
            foreach (var node in _stirred.Distinct())
            {
                Waiting.Reconsider(node);
            }
        }

        Waiting.Wake();
        _strained.Clear();
        _stirred.Clear();
    }

    /// <summary>Places an absent node by the join rule.</summary>
    public void Join(int node)
    {
        Admit(node);
        if (Clusters[node] == Standing.Loose)
        {
            switch (Finder.ForJoin(node))
            {
                case { TakenOver.Exists: true } place:
                    Clusters.TakeOver(node, place.Uplink, place.TakenOver);
                    break;
                case { Uplink.Exists: true } place:
                    Clusters.Attach(node, node, place.Uplink);
                    break;
                default:
                    Waiting.Add(node);
                    break;
            }
        }

        Waiting.Wake();
    }

    private void CheckUplink(int node)
    {
        if (_forest.UplinkOf(node) is not { Exists: true } uplink)
        {
            return;
        }

        if (_terrain.CostOf(node, uplink.To, uplink.Link) is not { } cost)
        {
            Repair.Cut(node);
            return;
        }

        Clusters.SetUplinkCost(node, cost);
        if (Clusters.Rules.RespectsLinkCapacity)
        {
            _strained.Add(node);
            Clusters.Relieved.Add(node);
        }
    }

    private void Withdraw(int node)
    {
        if (Clusters[node] == Standing.Waiting)
        {
            Waiting.Remove(node);
        }
        else if (_forest.ParentOf(node) >= 0)
        {
            Clusters.Detach(node);
        }

        _forest.ChildrenOf(node).ForEach(Repair.Cut);
        Clusters.SetStanding(node, Standing.Absent);
    }

    /// <summary>Makes a node a root. Its children keep their parent, and so become gates.</summary>
    private void Promote(int node)
    {
        var children = _forest.ChildrenOf(node).ConvertAll(child => (Node: child, Uplink: _forest.UplinkOf(child)));
        Withdraw(node);
        Clusters.SetStanding(node, Standing.Root);
        children.ForEach(child => Clusters.Attach(child.Node, child.Node, child.Uplink));
    }

    internal readonly struct CancellationScope : IDisposable
    {
        private readonly Clusters _clusters;
        private readonly CancellationToken _outer;

        public CancellationScope(Clusters clusters, CancellationToken cancellation) =>
            (_clusters, _outer, clusters.Cancellation) = (clusters, clusters.Cancellation, cancellation);

        public void Dispose() => _clusters.Cancellation = _outer;
    }
}
