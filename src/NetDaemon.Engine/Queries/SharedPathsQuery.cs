using Grpc.Core;
using NetDaemon.Algorithms.Redundant;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Queries;

/// <summary>Answers SharedPaths, on a fork. Linear in the network, and in the paths' lengths.</summary>
internal static class SharedPathsQuery
{
    public static SharedPathsResponse Answer(
        SharedPathsRequest request, INetworkState state, CancellationToken cancellation)
    {
        var (named, topology) = (state.Trees.Require("tree", request.Tree), state.Topology);
        var partner = state.Trees.PartnerOf(named) ?? throw RejectedException.Because(
            StatusCode.FailedPrecondition, "tree", request.Tree, "is not one of a live-live pair");
        var (first, second) = named.Definition.IsSecond ? (partner, named) : (named, partner);
        var response = new SharedPathsResponse { Revision = state.Revision, First = first.Name, Second = second.Name };
        var (size, mustPass) = (new AnswerSize("tree", "watch the two trees instead"), MustPass(first, topology));
        foreach (var receiver in first.Definition[Role.Receivers].InOrder)
        {
            cancellation.ThrowIfCancellationRequested();
            var feeds = new[] { first, second }.Where(tree => tree.Placements[receiver].IsAttached);
            var paths = new ReceiverPaths { Receiver = topology.Nodes[receiver].Id };
            paths.Feeds.Add(feeds.Select(tree => tree.Name));
            if (paths.Feeds.Count == 2)
            {
                Compare(PathTo(receiver, first), PathTo(receiver, second), topology, paths, mustPass);
            }

            size.Add(paths);
            response.Receivers.Add(paths);
        }

        return response;
    }

    private static void Compare(
        List<(int Node, int Link)> one,
        List<(int Node, int Link)> other,
        Topology topology,
        ReceiverPaths paths,
        Func<int, int> mustPass)
    {
        var nodes = one.Select(step => step.Node).Intersect(other.Select(step => step.Node)).ToList();
        var links = one.Select(step => step.Link).Intersect(other.Select(step => step.Link)).ToList();
        paths.Nodes.Add(nodes.SkipLast(1).Select(node => topology.Nodes[node].Id));
        paths.Links.Add(links.Select(link => topology.Links[link].Id));
        paths.Tags.Add(TagsOn(one).Intersect(TagsOn(other)).Order(StringComparer.Ordinal));
        paths.Avoidable = nodes.Count > 0 && nodes.Count + links.Count > mustPass(nodes[^1]);

        IEnumerable<string> TagsOn(List<(int Node, int Link)> path) =>
            path.SelectMany(step => topology.Links[step.Link].Tags ?? []);
    }

    /// <summary>Each node after the source, with the link that enters it.</summary>
    private static List<(int Node, int Link)> PathTo(int node, Tree tree)
    {
        List<(int, int)> path = [];
        for (; tree.Placements[node] is { HasParent: true } placement; node = placement.Parent)
        {
            path.Add((node, placement.Link));
        }

        path.Reverse();
        return path;
    }

    /// <summary>Gives the number of nodes and links that every usable path to an attached node passes.</summary>
    private static Func<int, int> MustPass(Tree tree, Topology topology)
    {
        var dense = new DenseTopology(topology, withDirectedLinks: false, tree.Definition.Spec.Filter);
        var problem = new PairProblem(dense.Graph, [], dense.NumberOf(tree.Definition.Source), []);
        return node => problem.Dominators.UnavoidableTo(dense.NumberOf(node));
    }
}
