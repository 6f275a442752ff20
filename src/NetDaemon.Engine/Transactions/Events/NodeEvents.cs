using System.Runtime.CompilerServices;
using Google.Protobuf.Collections;
using Grpc.Core;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Engine.Model;
using NetDaemon.V1;
using static NetDaemon.Engine.Model.RejectedException;

namespace NetDaemon.Engine.Transactions.Events;

/// <summary>Checks the events about nodes, and makes them in the topology.</summary>
internal static class NodeEvents
{
    private const double LargestDemand = 1e9;

    // The square of a distance must stay finite.
    private const double LargestCoordinate = 1e150;

    public static void Join(Join join, Topology topology, Limits limits)
    {
        var node = Require.Given("join.node", join.Node);
        var record = RecordOf(node, topology, limits);
        if (topology.Nodes.Find(node.Id) >= 0)
        {
            throw IdTaken(node.Id);
        }

        if (topology.NodeCount >= limits.Nodes)
        {
            throw Exhausted("join.node.id", node.Id, $"a network holds at most {limits.Nodes} nodes");
        }

        var slot = topology.AddNode(record);
        topology.SetNodeCauses(slot, CauseChange.Given("join.node", node.Causes, node.Down, new(topology, slot)));
        for (var index = 0; index < join.Links.Count; index++)
        {
            LinkEvents.Add($"join.links[{index}]", join.Links[index], topology, limits);
        }
    }

    /// <summary>Checks a node that joins, apart from its causes and whether its id is free.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NodeRecord RecordOf(Node node, Topology topology, Limits limits)
    {
        Require.Id("join.node.id", node.Id);
        var record = new NodeRecord
        {
            Id = node.Id,
            Demand = DemandOf("join.node.demand", node),
            Labels = LabelsOf("join.node.labels", node, limits),
        };
        return Placed("join.node.position", record, node.Position, topology);
    }

    public static RejectedException IdTaken(string id) =>
        Because(StatusCode.AlreadyExists, "join.node.id", id, "a node has this id already");

    public static void ChangeCause(string field, NodeSelector selector, CauseChange change, Topology topology)
    {
        var slot = Require.Node(field, selector.Id, topology);
        topology.SetNodeCauses(slot, change.ApplyTo(topology.CausesOfNode(slot), new Holdable(topology, slot)));
    }

    public static void Update(UpdateNode update, Topology topology, Limits limits)
    {
        var (node, mask) = (Require.Given("update_node.node", update.Node), update.Mask);
        FieldMasks.RequireOnly("update_node.mask", mask, "demand", "position", "labels");
        var slot = Require.Node("update_node.node.id", node.Id, topology);
        var record = topology.Nodes[slot];
        if (mask.Replaces("demand", node.HasDemand))
        {
            record = record with { Demand = DemandOf("update_node.node.demand", node) };
        }

        if (mask.Replaces("position", node.Position is not null))
        {
            record = Placed("update_node.node.position", record, node.Position, topology);
        }

        if (mask.Replaces("labels", node.Labels.Count > 0))
        {
            record = record with { Labels = LabelsOf("update_node.node.labels", node, limits) };
        }

        topology.SetNode(slot, record);
    }

    private static MapField<string, string>? LabelsOf(string field, Node node, Limits limits) =>
        node.Labels.Count == 0 ? null
        : node.Labels.Count <= limits.Labels ? node.Labels.Clone()
        : throw Exhausted(field, node.Labels.Count, $"a node holds at most {limits.Labels} labels");

    private static long DemandOf(string field, Node node) =>
        !node.HasDemand ? Millionths.One
        : node.Demand is >= 0 and <= LargestDemand ? Millionths.FromDemand(node.Demand)
        : throw Invalid(field, node.Demand, "must be from 0 to 1e9");

    private static NodeRecord Placed(string field, in NodeRecord record, Position? position, Topology topology)
    {
        if (position is null)
        {
            return topology.Network.Mesh
                ? throw Invalid(field, null, $"is missing for {Show(record.Id)}, and every node of a mesh needs one")
                : record with { HasPosition = false, X = 0, Y = 0 };
        }

        const string OnThePlane = "must be a finite number, from -1e150 to 1e150";
        var sphere = topology.Metric.IsSphere;
        if (!(Math.Abs(position.X) <= (sphere ? 360 : LargestCoordinate)))
        {
            throw Invalid($"{field}.x", position.X, sphere ? "must be a longitude, from -360 to 360" : OnThePlane);
        }

        if (!(Math.Abs(position.Y) <= (sphere ? 90 : LargestCoordinate)))
        {
            throw Invalid($"{field}.y", position.Y, sphere ? "must be a latitude, from -90 to 90" : OnThePlane);
        }

        return record with { HasPosition = true, X = position.X, Y = position.Y };
    }
}
