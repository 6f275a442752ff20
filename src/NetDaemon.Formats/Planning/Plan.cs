using NetDaemon.Formats.Input;
using NetDaemon.V1;

namespace NetDaemon.Formats.Planning;

/// <param name="Link">The declared link's id, where the file gives it.</param>
internal sealed record PlannedLink(string Parent, string Child, string Link, Origin Origin);

/// <summary>The links of a tree that is there already.</summary>
/// <param name="IsRooted">False where the file gives two ends, and not which of them is the parent.</param>
internal sealed record Plan(List<PlannedLink> Links, bool IsRooted)
{
    /// <summary>The links, each leading away from a root.</summary>
    public List<PlannedLink> From(IEnumerable<string> roots)
    {
        if (IsRooted)
        {
            return Links;
        }

        var byEnd = Links.SelectMany((link, index) => new[] { (End: link.Parent, index), (End: link.Child, index) })
            .ToLookup(end => end.End, end => end.index);
        var (reached, turned) = (roots.ToHashSet(), new PlannedLink?[Links.Count]);
        for (var pending = new Queue<string>(reached); pending.TryDequeue(out var parent);)
        {
            foreach (var index in byEnd[parent].Where(index => turned[index] is null))
            {
                var link = Links[index];
                var child = link.Parent == parent ? link.Child : link.Parent;
                turned[index] = reached.Add(child)
                    ? link with { Parent = parent, Child = child }
                    : throw Bad(link, "closes a loop or joins two roots, so these links are not a tree");
                pending.Enqueue(child);
            }
        }

        return [.. turned.Select((link, index) => link ?? throw Bad(Links[index], "leads to no root"))];

        static BadFileException Bad(PlannedLink link, string cause) =>
            link.Origin.Bad($"the link between {link.Parent.Quoted()} and {link.Child.Quoted()} {cause}");
    }

    public static Plan Of(IEnumerable<Placement> placements, Origin origin) => new(
        [.. placements.Where(node => node.Parent.Length > 0)
            .Select(node => new PlannedLink(node.Parent, node.Node, node.Link, origin))],
        IsRooted: true);
}
