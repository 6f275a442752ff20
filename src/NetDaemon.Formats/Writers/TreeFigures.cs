using NetDaemon.Algorithms.Spatial;
using NetDaemon.V1;

namespace NetDaemon.Formats.Writers;

/// <summary>
/// What a tree's placements imply: each node's link, its cluster, and the load that it passes to its parent.
/// </summary>
internal sealed class TreeFigures
{
    public TreeFigures(NetworkView view, TreeDelta tree)
    {
        var (nodes, metric) = (view.Nodes.ToDictionary(node => node.Id), new Metric(view.IsOnSphere));
        var used = tree.Changes.Select(placement => placement.Link).ToHashSet();
        var links = view.Links.Where(link => used.Contains(link.Id)).ToDictionary(link => link.Id);
        foreach (var placement in tree.Changes)
        {
            var (node, parent) = (nodes[placement.Node], Members.GetValueOrDefault(placement.Parent));
            var link = parent is null ? null : links.GetValueOrDefault(placement.Link) ?? Implicit(parent.Node, node);
            Members[node.Id] = new Member(node, parent, link, placement.State == PlacementState.Attached);
        }

        foreach (var member in Members.Values.Reverse().Where(member => member.Parent is not null))
        {
            member.Load += (decimal)member.Node.Demand;
            member.Parent!.Load += member.Load;
        }

        Link Implicit(Node a, Node b) => new()
        {
            A = a.Id,
            B = b.Id,
            Cost = metric.Distance(metric.Embed(a.Position.X, a.Position.Y), metric.Embed(b.Position.X, b.Position.Y)),
        };
    }

    /// <summary>The attached and the waiting nodes by id, parents first.</summary>
    public OrderedDictionary<string, Member> Members { get; } = [];

    public IEnumerable<Member> Gates => Members.Values.Where(member => member.Gate == member);

    public IEnumerable<Member> Roots => Members.Values.Where(member => member.State == "root");

    /// <param name="link">To the parent. An implicit one has no id.</param>
    internal sealed class Member(Node node, Member? parent, Link? link, bool isAttached)
    {
        private readonly Member? _gateAbove = parent?.Gate;

        public Node Node => node;

        public Member? Parent { get; } = parent;

        public Link? Link => link;

        /// <summary>The links between it and its root.</summary>
        public int Hops { get; } = parent?.Hops + 1 ?? 0;

        public string State => !isAttached ? "waiting" : Parent is null ? "root" : "attached";

        /// <summary>The root's child that this node hangs from, or is.</summary>
        public Member? Gate => _gateAbove ?? (Parent is null ? null : this);

        /// <summary>The demand of its subtree, added exactly. A root's own does not count.</summary>
        public decimal Load { get; set; }
    }
}
