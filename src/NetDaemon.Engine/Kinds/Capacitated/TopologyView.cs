using System.Runtime.CompilerServices;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Algorithms.Spatial;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.Capacitated;

/// <summary>The topology as one capacitated tree may use it. Nodes and links go by their slots.</summary>
internal sealed class TopologyView(Tree tree, Topology topology) : INetworkView
{
    private readonly LinkFilter? _filter = tree.Definition.Spec.Filter;

    public bool IsMesh { get; } = topology.Network.Mesh;

    public Metric Metric => topology.Metric;

    public int NodeLimit => topology.Nodes.SlotCount;

    public long OrderOf(int node) => topology.Nodes[node].Order;

    public bool IsUp(int node) => topology.Nodes[node].IsUp;

    public bool IsRoot(int node) => tree.Definition[Role.Roots].Contains(node);

    public long DemandOf(int node) => topology.Nodes[node].Demand;

    public Point PointOf(int node) => topology.PointOf(node);

    public void GetHops(int node, List<Hop> hops)
    {
        hops.Clear();
        foreach (var slot in topology.LinksAt(node))
        {
            ref readonly var link = ref topology.Links[slot];
            if (IsUsable(link))
            {
                hops.Add(new Hop(link.Other(node), slot, link.Cost));
            }
        }
    }

    public double? CostOf(int node, int to, int link) => link == Hop.Implicit
        ? HasImplicitLink(node, to) ? topology.Distance(node, to) : null
        : IsUsable(topology.Links[link]) && topology.Links[link].Joins(node, to) ? topology.Links[link].Cost : null;

    /// <summary>Of a valid tree; no hop for a root or a waiting node.</summary>
    public Hop UplinkOf(int node, SlotPlacement placement) => placement.HasParent
        ? new(placement.Parent, placement.Link, CostOf(node, placement.Parent, placement.Link)!.Value)
        : Hop.None;

    /// <summary>Of a valid tree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Member MemberOf(int node, SlotPlacement placement)
    {
        ref readonly var record = ref topology.Nodes[node];
        ref readonly var parent = ref topology.Nodes[placement.Parent];
        var point = Metric.Embed(record.X, record.Y);
        var cost = placement.Link == Hop.Implicit
            ? Metric.Distance(point, Metric.Embed(parent.X, parent.Y))
            : topology.Links[placement.Link].Cost;
        return new Member(node, new Hop(placement.Parent, placement.Link, cost), record.Order, record.Demand, point);
    }

    public bool HasImplicitLink(int a, int b) => topology.HasImplicitLink(a, b);

    public bool MayLackImplicitLinks(int node) => topology.Degree(node) > 0;

    public long OrderOfLink(int link) => topology.Links[link].Order;

    public Int128 CapacityOfLink(int link) => Millionths.FromCapacity(topology.Links[link].Capacity);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(int node)
    {
        topology.Prefetch(node);
        tree.Placements.Prefetch(node);
    }

    public bool IsUsable(in LinkRecord link) => topology.Carries(link) && !link.Directed && link.Passes(_filter);
}
