namespace NetDaemon.Algorithms.Capacitated.State;

/// <summary>
/// What a tree with <see cref="State.Limits"/> has to know beyond its clusters: each node's hops, each root's load, the
/// drawing of its links, and where something was freed. A tree without them has none of this, and pays nothing.
/// </summary>
internal sealed class Tallies
{
    private readonly Dictionary<int, Int128> _rootLoads = [];
    private readonly SortedSet<(Int128 Spare, int Root)> _rootsBySpare = [];

    // Only on a mesh with a limit on hops.
    private readonly Levels? _levels;
    private int[] _hops = [];

    public Tallies(INetworkView network, Limits limits)
    {
        (Limits, Drawing) = (limits, limits.NoCrossings ? new Drawing(network) : null);
        Forest = new Forest(network, Drawing);
        Reaches = new Reaches(Forest);
        _levels = limits.MostHops < int.MaxValue && network.IsMesh ? new Levels() : null;
    }

    public Limits Limits { get; private set; }

    public Forest Forest { get; }

    /// <summary>Null where links may cross.</summary>
    public Drawing? Drawing { get; }

    public Reaches Reaches { get; }

    /// <summary>The nodes that may offer a place that they did not. The reader clears it, and the next three.</summary>
    public List<int> Opened { get; } = [];

    /// <summary>The gates whose cluster lost load, each with the spare capacity that it had before.</summary>
    public List<(int Gate, Int128 Spare)> LighterClusters { get; } = [];

    /// <summary>The same for the roots, where they have limits.</summary>
    public List<(int Root, Int128 Spare)> LighterRoots { get; } = [];

    /// <summary>The ends of pins whose status or place may have changed.</summary>
    public HashSet<int> MovedPinEnds { get; } = [];

    /// <summary>Where roots have limits, none can take more.</summary>
    public Int128 MostRootSpare => _rootsBySpare.Max.Spare;

    public void Grow(int nodeLimit)
    {
        Arrays.Grow(ref _hops, nodeLimit);
        Reaches.Grow(nodeLimit);
        _levels?.Grow(nodeLimit);
    }

    /// <summary>The links between an attached node and its root.</summary>
    public int HopsOf(int node) => _hops[node];

    /// <summary>Whether a member has a port free, and is near enough to its root for a child.</summary>
    public bool TakesChild(int member) =>
        Forest.ChildCountOf(member) < Limits.MostChildren && _hops[member] < Limits.MostHops;

    /// <summary>The members near enough to a root for a subtree to hang from, if they are few and on a mesh.</summary>
    public IEnumerable<int>? FewHighEnough(int entry, int top) =>
        _levels is not null && Reaches.From(entry, top) is > 0 and var reach
            ? _levels.FewWithin(Limits.MostHops - 1 - reach)
            : null;

    /// <summary>0 for a node that is no root.</summary>
    public Int128 SpareOfRoot(int root) =>
        _rootLoads.TryGetValue(root, out var load) ? Limits.OfRoot(root).MostLoad - load : 0;

    /// <summary>Takes limits that differ only in their pins, and in which nodes have limits as roots.</summary>
    public void Relimit(Limits limits)
    {
        Limits = limits;
        _rootsBySpare.Clear();
        _rootsBySpare.UnionWith(_rootLoads.Keys.Select(root => (SpareOfRoot(root), root)));
    }

    public void NoteStatus(int node, bool isRoot)
    {
        if (_rootLoads.ContainsKey(node))
        {
            _rootsBySpare.Remove((SpareOfRoot(node), node));
            _rootLoads.Remove(node);
        }

        if (isRoot)
        {
            (_rootLoads[node], _hops[node]) = (0, 0);
            _rootsBySpare.Add((SpareOfRoot(node), node));
        }

        NoteMoved(node);
    }

    /// <param name="subtree">Each node after its parent.</param>
    public void NoteAttached(List<int> subtree, Int128 load)
    {
        foreach (var node in subtree)
        {
            _hops[node] = _hops[Forest.ParentOf(node)] + 1;
            NoteMoved(node);
            NotePorts(node);
        }

        NotePorts(Forest.ParentOf(subtree[0]));
        if (_hops[subtree[0]] == 1)
        {
            AddRootLoad(Forest.ParentOf(subtree[0]), load);
        }
    }

    public void NoteDetached(List<int> subtree, int formerParent, Int128 load)
    {
        foreach (var node in subtree)
        {
            NoteMoved(node);
            _levels?.Set(node, 0);
        }

        NotePorts(formerParent);
        var isRoot = _hops[formerParent] == 0;
        if (isRoot)
        {
            AddRootLoad(formerParent, -load);
        }

        if (!isRoot || Forest.ChildCountOf(formerParent) + 1 == Limits.OfRoot(formerParent).MostGates)
        {
            Opened.Add(formerParent);
        }
    }

    /// <summary>Comes before a cluster's load changes.</summary>
    public void NoteLoad(int gate, Int128 more, Int128 spare)
    {
        AddRootLoad(Forest.ParentOf(gate), more);
        if (more < 0)
        {
            LighterClusters.Add((gate, spare));
        }
    }

    private void NotePorts(int attached) => _levels?.Set(attached, TakesChild(attached) ? _hops[attached] : 0);

    private void NoteMoved(int node)
    {
        if (Limits.Pins.Holds(node))
        {
            MovedPinEnds.Add(node);
        }
    }

    private void AddRootLoad(int root, Int128 more)
    {
        if (Limits.LimitsRoots)
        {
            var spare = SpareOfRoot(root);
            _rootsBySpare.Remove((spare, root));
            _rootsBySpare.Add((spare - more, root));
            if (more < 0)
            {
                LighterRoots.Add((root, spare));
            }
        }

        _rootLoads[root] += more;
    }
}
