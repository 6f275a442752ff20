using System.Runtime.CompilerServices;
using NetDaemon.Algorithms.Spatial;
using NetDaemon.V1;

namespace NetDaemon.Engine.Model;

/// <summary>
/// One network's nodes and links. Changes gather until <see cref="Commit"/> or <see cref="Rollback"/>, and
/// meanwhile each table's <see cref="SlotTable{T}.Changed"/> is both the undo list and what the trees react to.
/// </summary>
internal sealed class Topology
{
    // For a stem, the number below which all its ids are taken. Without it, parallel links would cost their square.
    private Dictionary<string, int>? _firstFreeNumbers;
    private Incidence _incidence = new();
    private LinkIndex _index;
    private long _lastOrder;

    public Topology(Network network)
    {
        Network = network;
        Metric = network.Geometry == Geometry.Sphere ? Metric.Sphere : Metric.Plane;
        _index = new LinkIndex(countPairs: network.Mesh);
    }

    public Network Network { get; }

    public Metric Metric { get; }

    /// <summary>To read; changes go through the topology, which keeps its indexes in step.</summary>
    public SlotTable<NodeRecord> Nodes { get; private init; } = new();

    /// <inheritdoc cref="Nodes"/>
    public SlotTable<LinkRecord> Links { get; private init; } = new();

    /// <summary>To read, as <see cref="Nodes"/> is.</summary>
    public CauseTable NodeCauses { get; private init; } = new();

    /// <inheritdoc cref="NodeCauses"/>
    public CauseTable LinkCauses { get; private init; } = new();

    public bool HasNamedCauses => !NodeCauses.IsEmpty || !LinkCauses.IsEmpty;

    public int NodeCount { get; private set; }

    public bool MayHaveLabels { get; private set; }

    public int DeclaredLinkCount { get; private set; }

    /// <summary>The declared links and the implicit ones that are down.</summary>
    public int StoredLinkCount { get; private set; }

    /// <summary>The <see cref="ISlotRecord.Order"/> of the latest node or link.</summary>
    public long LastOrder => _lastOrder;

    /// <summary>Every link at a node, whatever its state or direction, in no particular order.</summary>
    public Incidence.Enumerator LinksAt(int node) => _incidence.LinksAt(node);

    public int Degree(int node) => _incidence.Degree(node);

    /// <summary>The declared links between two nodes, in no particular order.</summary>
    public List<int> LinksBetween(int a, int b)
    {
        List<int> found = [];
        foreach (var link in LinksAt(Degree(a) <= Degree(b) ? a : b))
        {
            if (Links[link].IsDeclared && Links[link].Joins(a, b))
            {
                found.Add(link);
            }
        }

        return found;
    }

    /// <summary>The first that no link has of the stem, stem~2, stem~3 and so on.</summary>
    public string FreeLinkId(string stem)
    {
        const int WorthRemembering = 8;
        for (var number = _firstFreeNumbers?.GetValueOrDefault(stem, 1) ?? 1; ; number++)
        {
            if ((number == 1 ? stem : $"{stem}~{number}") is var id && Links.Find(id) < 0)
            {
                if (number >= WorthRemembering)
                {
                    (_firstFreeNumbers ??= [])[stem] = number;
                }

                return id;
            }
        }
    }

    public IReadOnlyCollection<int> LinksTagged(string tag) => _index.Tagged(tag);

    public bool HasWeight(string name) => WeightNames.IsBuiltIn(name) || _index.HasWeight(name);

    /// <summary>Whether a link and both of its ends are up.</summary>
    public bool Carries(in LinkRecord link) => link.IsUp && Nodes[link.A].IsUp && Nodes[link.B].IsUp;

    /// <summary>Whether two nodes have an implicit link that is neither down nor hidden.</summary>
    public bool HasImplicitLink(int a, int b) => Network.Mesh && !_index.HasPair(a, b);

    /// <summary>Whether any node or declared link is down. Linear in the network's size.</summary>
    public bool HasFailures() =>
        Enumerable.Range(0, Nodes.SlotCount).Any(node => Nodes[node] is { Exists: true, Down: true })
        || Enumerable.Range(0, Links.SlotCount).Any(link => Links[link] is { IsDeclared: true, Down: true });

    public CauseSet CausesOfNode(int slot) => NodeCauses.Of(slot, Nodes[slot].Down);

    public CauseSet CausesOfLink(int slot) => LinkCauses.Of(slot, Links[slot].Down);

    public CauseSet CausesOfImplicitLink(int a, int b) =>
        FindImplicitLink(a, b) is >= 0 and var slot ? CausesOfLink(slot) : CauseSet.None;

    /// <summary>The slot of an implicit link that is down, or -1.</summary>
    public int FindImplicitLink(int a, int b) => Links.Find(ImplicitId(a, b));

    /// <summary>Brings a node into the processor's cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(int node)
    {
        Nodes.PrefetchSlot(node);
        _incidence.Prefetch(node);
    }

    public Point PointOf(int node) => Metric.Embed(Nodes[node].X, Nodes[node].Y);

    public double Distance(int a, int b) => Metric.Distance(PointOf(a), PointOf(b));

    public int AddNode(in NodeRecord node)
    {
        var slot = Nodes.Reserve(node.Id);
        _incidence.Include(slot);
        SetNode(slot, node with { Order = ++_lastOrder });
        return slot;
    }

    /// <summary>Adds a node between requests, and so with no undo. False where its id is taken.</summary>
    /// <param name="hash">Of its id.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAddStoredNode(in NodeRecord node, int hash)
    {
        var slot = Nodes.Install(node with { Order = ++_lastOrder }, hash);
        if (slot >= 0)
        {
            _incidence.Include(slot);
            (NodeCount, MayHaveLabels) = (NodeCount + 1, MayHaveLabels || node.Labels is not null);
        }

        return slot >= 0;
    }

    public void SetNode(int slot, in NodeRecord node)
    {
        NodeCount += (node.Exists ? 1 : 0) - (Nodes[slot].Exists ? 1 : 0);
        MayHaveLabels |= node.Labels is not null;
        Nodes.Write(slot, node);
    }

    public void RemoveNode(int slot)
    {
        // The enumerator has already stepped past the link that it yields.
        foreach (var link in LinksAt(slot))
        {
            RemoveLink(link);
        }

        NodeCauses.Set(slot, CauseSet.None);
        SetNode(slot, Nodes[slot] with { Order = 0 });
    }

    /// <summary>The record is written only where the node goes down or comes up, so trees see nothing else.</summary>
    public void SetNodeCauses(int slot, CauseSet causes)
    {
        NodeCauses.Set(slot, causes);
        if (Nodes[slot].Down == causes.IsEmpty)
        {
            SetNode(slot, Nodes[slot] with { Down = !causes.IsEmpty });
        }
    }

    public int AddLink(in LinkRecord link)
    {
        var slot = Links.Reserve(link.Id);
        SetLink(slot, link with { Order = ++_lastOrder });
        return slot;
    }

    public void SetLink(int slot, in LinkRecord link)
    {
        var old = Links[slot];
        var sameEntries = old.Order == link.Order
            && old.Tags == link.Tags
            && ReferenceEquals(old.Weights, link.Weights);
        if (old.Exists && !sameEntries)
        {
            _incidence.Remove(slot, old.A, old.B);
            _index.Remove(slot, old);
            CountLink(old, -1);
            _firstFreeNumbers = link.Exists ? _firstFreeNumbers : null;
        }

        if (link.Exists && !sameEntries)
        {
            _incidence.Add(slot, link.A, link.B);
            _index.Add(slot, link);
            CountLink(link, 1);
        }

        Links.Write(slot, link);
    }

    public void RemoveLink(int slot)
    {
        LinkCauses.Set(slot, CauseSet.None);
        SetLink(slot, Links[slot] with { Order = 0 });
    }

    /// <summary>As <see cref="SetNodeCauses"/>, for a declared link.</summary>
    public void SetLinkCauses(int slot, CauseSet causes)
    {
        LinkCauses.Set(slot, causes);
        if (Links[slot].Down == causes.IsEmpty)
        {
            SetLink(slot, Links[slot] with { Down = !causes.IsEmpty });
        }
    }

    public void SetImplicitLinkCauses(int a, int b, CauseSet causes)
    {
        var slot = FindImplicitLink(a, b);
        if (!causes.IsEmpty)
        {
            var mark = new LinkRecord { Id = ImplicitId(a, b), A = a, B = b, Down = true, Implicit = true };
            LinkCauses.Set(slot >= 0 ? slot : AddLink(mark), causes);
        }
        else if (slot >= 0)
        {
            RemoveLink(slot);
        }
    }

    public void Commit()
    {
        Nodes.Settle();
        Links.Settle();
        NodeCauses.Commit();
        LinkCauses.Commit();
    }

    public void Rollback()
    {
        foreach (var (slot, before) in Links.Changed)
        {
            SetLink(slot, before with { Id = Links[slot].Id });
        }

        foreach (var (slot, before) in Nodes.Changed)
        {
            SetNode(slot, before with { Id = Nodes[slot].Id });
        }

        NodeCauses.Rollback();
        LinkCauses.Rollback();
        Commit();
    }

    /// <summary>An independent copy that shares memory with this one. Only between requests.</summary>
    public Topology Fork() => new(Network)
    {
        Nodes = Nodes.Fork(),
        Links = Links.Fork(),
        NodeCauses = NodeCauses.Fork(),
        LinkCauses = LinkCauses.Fork(),
        NodeCount = NodeCount,
        MayHaveLabels = MayHaveLabels,
        DeclaredLinkCount = DeclaredLinkCount,
        StoredLinkCount = StoredLinkCount,
        _incidence = _incidence.Fork(),
        _index = _index.Fork(),
        _lastOrder = _lastOrder,
    };

    // No declared link's id has a control character.
    private static string ImplicitId(int a, int b) => $"\0{Math.Min(a, b)} {Math.Max(a, b)}";

    private void CountLink(in LinkRecord link, int step)
    {
        StoredLinkCount += step;
        DeclaredLinkCount += link.Implicit ? 0 : step;
    }
}
