using NetDaemon.Algorithms.Connectivity;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;
using static NetDaemon.Engine.Model.RejectedException;

namespace NetDaemon.Engine.Queries;

/// <summary>Answers Replay, on a fork.</summary>
internal static class ReplayQuery
{
    private const string XorName = "AGGREGATE_XOR";

    public static ReplayResponse Answer(ReplayRequest request, INetworkState state, CancellationToken cancellation)
    {
        var topology = state.Topology;
        var component = FoldOf("component_aggregate", request.ComponentAggregate);
        var network = FoldOf("network_aggregate", request.NetworkAggregate);
        var scope = request.Tree.Length > 0
            ? Scope.OfTree(state.Trees.Require("tree", request.Tree), topology)
            : Scope.OfNetwork(topology, null, cancellation);
        var replay = new FailureSchedule(request.Steps, topology, cancellation).Over(scope);
        if (component == Fold.Xor)
        {
            RequireWholeDemands(scope, topology);
        }

        var response = new ReplayResponse { Revision = state.Revision, Answers = { Capacity = request.Steps.Count } };
        var size = new AnswerSize("steps", "ask for fewer steps in one call");
        foreach (var after in replay.Run(component, network, cancellation))
        {
            if (double.IsNaN(after.NetworkWeight))
            {
                throw Invalid("network_aggregate", null, $"{XorName} takes whole numbers only, and after " +
                    $"steps[{response.Answers.Count}] a component's weight is a fraction or infinite");
            }

            response.Answers.Add(new ReplayAnswer
            {
                Components = (uint)after.Components,
                NetworkWeight = after.NetworkWeight,
                ComponentSize = (uint)after.ComponentSize,
                ComponentWeight = after.ComponentWeight,
            });
            size.Add(response.Answers[^1]);
        }

        return response;
    }

    private static Fold FoldOf(string field, Aggregate aggregate)
    {
        Require.Known(field, aggregate);
        return aggregate switch
        {
            Aggregate.Min => Fold.Min,
            Aggregate.Max => Fold.Max,
            Aggregate.Product => Fold.Product,
            Aggregate.Xor => Fold.Xor,
            _ => Fold.Sum,
        };
    }

    private static void RequireWholeDemands(Scope scope, Topology topology)
    {
        for (var node = 0; node < scope.HasNode.Length; node++)
        {
            if (scope.HasNode[node] && ExactWeight.Of(topology.Nodes[node].Demand) is { IsWhole: false } demand)
            {
                throw Invalid("component_aggregate", null, $"{XorName} takes whole numbers only, " +
                    $"and node {Show(topology.Nodes[node].Id)} has demand {Show(demand.Value)}");
            }
        }
    }
}
