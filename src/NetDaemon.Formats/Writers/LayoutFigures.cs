using NetDaemon.Algorithms.Spatial;
using NetDaemon.Algorithms.Spatial.Surveying;
using NetDaemon.V1;

namespace NetDaemon.Formats.Writers;

/// <summary>Where the link between two nodes comes near a third.</summary>
internal sealed record Pass(string From, string To, string Node, double Distance, bool IsWhole);

/// <summary>How a tree lies on the ground. A link is left out where an end has no position.</summary>
internal sealed class LayoutFigures
{
    public LayoutFigures(NetworkView view, TreeFigures tree)
    {
        var metric = new Metric(view.IsOnSphere);
        Node[] nodes = [.. view.Nodes.Where(node => node.Position is not null)];
        var indexes = nodes.Index().ToDictionary(node => node.Item.Id, node => node.Index);
        var points = Array.ConvertAll(nodes, node => metric.Embed(node.Position.X, node.Position.Y));
        var children = tree.Members.Values.Where(member => member.Parent is not null).ToList();
        (int Parent, int Child)[] links =
        [
            .. children.Where(child => child.Node.Position is not null && child.Parent!.Node.Position is not null)
                .Select(child => (indexes[child.Parent!.Node.Id], indexes[child.Node.Id])),
        ];

        var survey = new Survey(metric, points, links);
        (PlacedLinks, UnplacedLinks) = (links.Length, children.Count - links.Length);
        Crossings = survey.Crossings();
        ClosestPass = survey.ClosestPass() is var (link, passed, distance, isWhole)
            ? new Pass(nodes[links[link].Parent].Id, nodes[links[link].Child].Id, nodes[passed].Id, distance, isWhole)
            : null;
    }

    public int PlacedLinks { get; }

    public int UnplacedLinks { get; }

    /// <summary>A count that is not whole stopped early, and is too low.</summary>
    public (long Count, bool IsWhole) Crossings { get; }

    public Pass? ClosestPass { get; }
}
