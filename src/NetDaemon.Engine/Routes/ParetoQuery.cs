using Google.Protobuf.Collections;
using NetDaemon.Algorithms.Routing;
using NetDaemon.Algorithms.Routing.Pareto;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Transactions.Events;
using NetDaemon.V1;
using static NetDaemon.Engine.Model.RejectedException;

namespace NetDaemon.Engine.Routes;

internal static class ParetoQuery
{
    private const string Advice =
        "narrow it with fewer criteria, a filter, a window with a max, lower mins in the windows, or longer waits";

    public static ParetoPathsResponse Answer(
        ParetoPathsRequest request, RouteMap map, RouteLimits limits, CancellationToken cancellation)
    {
        limits.RequireRoomFor("criteria", request.Criteria.Count, map);
        var graph = map.Graph(request.Filter);
        var (sources, targets) = (graph.Ends("sources", request.Sources), graph.Ends("targets", request.Targets));
        var criteria = Criteria.Read(request.Criteria, graph);
        var windows = request.Windows.Select((window, index) => Read($"windows[{index}]", window, criteria, graph));
        var waits = request.Waits.Select((wait, index) => Read($"waits[{index}]", wait, request.Criteria, graph));
        var question = new ParetoQuestion(graph.Graph, criteria, sources, targets)
        {
            Windows = [.. windows.OfType<PathWindow>()],
            Waits = [.. waits.OfType<PathWait>()],
            FirstOnly = request.FirstOnly,
        };

        var size = new AnswerSize(limits, cancellation);
        return limits.Search("criteria", Advice, budget => new ParetoPathsResponse
        {
            Revision = map.Revision,
            Routes = { ParetoPaths.Find(question, budget).Select(route => size.Count(graph.ToMessage(route))) },
            Warnings = { EventWarnings.Of(request.Filter, map.Topology) },
        }, cancellation);
    }

    /// <summary>Null at a node that is down.</summary>
    private static PathWindow? Read(string field, Window window, PathCriterion[] criteria, RouteGraph graph)
    {
        if (window.Criterion >= criteria.Length)
        {
            throw Invalid(
                $"{field}.criterion", window.Criterion, $"the criteria are numbered from 0 to {criteria.Length - 1}");
        }

        var min = window.HasMin ? Number($"{field}.min", window.Min) : double.NegativeInfinity;
        var max = window.HasMax ? Number($"{field}.max", window.Max) : double.PositiveInfinity;
        if (min > max)
        {
            throw Invalid($"{field}.min", min, $"is above the window's max, {Show(max)}");
        }

        return window.Node.Length == 0 ? new PathWindow(PathWindow.WholePath, (int)window.Criterion, min, max)
            : graph.Node($"{field}.node", window.Node) is not RouteGraph.Down and var node
                ? new PathWindow(node, (int)window.Criterion, min, max)
                : null;
    }

    /// <summary>Null at a node that is down.</summary>
    private static PathWait? Read(string field, Wait wait, RepeatedField<Criterion> criteria, RouteGraph graph)
    {
        var node = graph.Node($"{field}.node", wait.Node);
        if (wait.Values.Count != criteria.Count)
        {
            throw Invalid($"{field}.values", null,
                $"there are {wait.Values.Count}, for {criteria.Count} criteria; give one for each");
        }

        // Infinity is what leaves a minimum as it is.
        double[] weights = [.. wait.Values.Select((value, index) =>
            criteria[index] is { Aggregate: Aggregate.Min } or { Weight: WeightNames.Capacity }
                ? Require.Capacity($"{field}.values[{index}]", value)
                : Require.Amount($"{field}.values[{index}]", value))];
        return node == RouteGraph.Down ? null : new PathWait(node, weights);
    }

    private static double Number(string field, double value) =>
        double.IsNaN(value) ? throw Invalid(field, value, "must be a number") : value;
}
