using Google.Protobuf.Collections;
using NetDaemon.V1;

namespace NetDaemon.Testing.Queries;

/// <summary>Holds Capacity and Clearance answers against brute force, and says what is wrong with them.</summary>
internal static class PairOracle
{
    public static IEnumerable<string> Faults(PlainGraph graph, CapacityRequest request, CapacityResponse response) =>
        Faults(graph, request.Pairs, request.WithPaths, response.Answers,
            _ => double.PositiveInfinity, link => link.Capacity)
            .Concat(PathFaults(graph, response));

    /// <summary>For the weights "delay" and "hops".</summary>
    public static IEnumerable<string> Faults(PlainGraph graph, ClearanceRequest request, ClearanceResponse response)
    {
        var nearness = graph.Spread(request.Avoid, _ => 0, (value, link) =>
            value - (request.Weight == "hops" ? 1 : link.Delay));
        return Faults(graph, request.Pairs, request.WithPaths, response.Answers, Clearance, link =>
            Math.Min(Clearance(link.A), Clearance(link.B)));

        double Clearance(string node) => -nearness.GetValueOrDefault(node, double.NegativeInfinity);
    }

    private static IEnumerable<string> PathFaults(PlainGraph graph, CapacityResponse response)
    {
        var links = graph.Links.ToDictionary(link => link.Id);
        Dictionary<(string, double), Dictionary<string, double>> nearness = [];
        foreach (var answer in response.Answers.Where(answer => answer.Path is not null))
        {
            var (nodes, width) = (answer.Path.Nodes, answer.Value);
            var near = nearness[(nodes[0], width)] = nearness.GetValueOrDefault((nodes[0], width)) ?? graph.Spread(
                [nodes[0]], _ => 0, (value, link) => link.Capacity >= width ? value - 1 : double.NegativeInfinity);
            var narrowest =
                answer.Path.Links.FirstOrDefault(id => double.IsFinite(width) && links[id].Capacity == width);
            if (answer.Path.Links.Count != -near[nodes[^1]] || answer.NarrowestLink != (narrowest ?? ""))
            {
                yield return $"got {answer}, expected {-near[nodes[^1]]} hops and the narrowest link {narrowest}";
            }
        }
    }

    private static IEnumerable<string> Faults(
        PlainGraph graph, RepeatedField<NodePair> pairs, bool withPaths, RepeatedField<PairAnswer> answers,
        Func<string, double> ofNode, Func<Link, double> ofLink)
    {
        if (answers.Count != pairs.Count)
        {
            yield return $"{answers.Count} answers for {pairs.Count} pairs";
        }

        var links = graph.Links.ToDictionary(link => link.Id);
        var best = pairs.Select(pair => pair.A).Distinct()
            .ToDictionary(a => a, a => graph.Spread([a], ofNode, (value, link) => Math.Min(value, ofLink(link))));
        foreach (var (pair, answer) in pairs.Zip(answers))
        {
            var connected = best[pair.A].TryGetValue(pair.B, out var value);
            var pathIsRight = withPaths && connected ? Attains(answer.Path, pair, value) : answer.Path is null;
            if (answer.Connected != connected || answer.Value != value || !pathIsRight)
            {
                yield return $"{pair}: got {answer}, expected {(connected ? value : "no path")}";
            }
        }

        bool Attains(Walk? walk, NodePair pair, double value) =>
            walk is not null && walk.Nodes.Count == walk.Links.Count + 1
            && (walk.Nodes[0], walk.Nodes[^1]) == (pair.A, pair.B)
            && walk.Nodes.Distinct().Count() == walk.Nodes.Count
            && walk.Links.Index().All(step => links.TryGetValue(step.Item, out var link) && ofLink(link) >= value
                && PlainGraph.Joins(link, walk.Nodes[step.Index], walk.Nodes[step.Index + 1]));
    }
}
