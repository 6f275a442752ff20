using NetDaemon.Algorithms.Routing;
using NetDaemon.Algorithms.Routing.Nonlinear;
using NetDaemon.Engine.Model;
using NetDaemon.V1;
using static NetDaemon.Engine.Model.RejectedException;

namespace NetDaemon.Engine.Routes;

internal static class NonlinearQuery
{
    private const string Advice = "narrow it with fewer terms, or with ends that are closer together";

    public static NonlinearPathResponse Answer(
        NonlinearPathRequest request, RouteMap map, RouteLimits limits, CancellationToken cancellation)
    {
        limits.RequireRoomFor("terms", request.Terms.Count, map);
        var graph = map.Graph();
        var (sources, targets) = (graph.Ends("sources", request.Sources), graph.Ends("targets", request.Targets));
        var cost = ReadCost(request);
        var latencies = graph.Weights("weight", request.Weight, WeightNames.Delay);
        var types = TypesOf(request.Terms, graph);
        var question = new NonlinearQuestion(graph.Graph, types, latencies, cost, sources, targets);

        return limits.Search("terms", Advice, budget =>
        {
            var response = new NonlinearPathResponse { Revision = map.Revision };
            if (NonlinearPath.Find(question, budget) is { } route)
            {
                response.Route = new AnswerSize(limits, cancellation).Count(graph.ToMessage(route));
                response.Cost = cost.Of(route.Values);
            }

            return response;
        }, cancellation);
    }

    private static NonlinearCost ReadCost(NonlinearPathRequest request)
    {
        if (Criteria.FoldOf(request.Aggregate) is not ((Fold.Sum or Fold.Max) and var fold))
        {
            throw Invalid("aggregate", request.Aggregate, "the terms fold by a sum or a maximum");
        }

        return request.Terms.Count > 0
            ? new NonlinearCost([.. request.Terms.Select((term, index) => Read($"terms[{index}]", term))], fold)
            : throw Invalid("terms", null, "must hold at least one term");
    }

    private static PowerTerm Read(string field, CostTerm term)
    {
        var (coefficient, exponent) =
            (term.HasCoefficient ? term.Coefficient : 1, term.HasExponent ? term.Exponent : 1);
        return term.Tag.Length == 0 ? throw Invalid($"{field}.tag", "", "must not be empty")
            : !(double.IsFinite(coefficient) && coefficient > 0)
                ? throw Invalid($"{field}.coefficient", coefficient, "must be a finite number above 0")
            : !(double.IsFinite(exponent) && exponent >= 1)
                ? throw Invalid($"{field}.exponent", exponent, "must be a finite number, 1 or more")
            : new PowerTerm(coefficient, exponent);
    }

    /// <summary>By edge: the first term whose tag it has, or -1.</summary>
    private static int[] TypesOf(IEnumerable<CostTerm> terms, RouteGraph graph)
    {
        string[] wanted = [.. terms.Select(term => term.Tag)];
        return [.. graph.Tags().Select(tags => wanted.AsSpan().IndexOfAny(tags))];
    }
}
