using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Drafts;

/// <summary>What holds for the links of every format.</summary>
internal static class LinkRules
{
    public static void Apply(NetworkDraft draft)
    {
        foreach (var link in draft.Links)
        {
            (link.A, link.B) = (Existing(link.A, link), Existing(link.B, link));
            link.Directed = draft.Options.Directed != false && (link.Directed ?? draft.Options.Directed ?? false);
        }

        if (draft.Links.Find(link => link.A == link.B) is { } loop)
        {
            var count = draft.Links.RemoveAll(link => link.A == link.B);
            draft.Warn(loop.Origin,
                $"dropped a self-loop at {loop.A.Quoted()}{(count > 1 ? $"; {count} self-loops in all" : "")}");
        }

        string Existing(string id, LinkEntry link) =>
            draft.Find(id)?.Id
            ?? throw link.Origin.Bad($"the link's end {id.Quoted()} is not among the nodes; {CureFor(id, draft)}");
    }

    private static string CureFor(string end, NetworkDraft draft)
    {
        var nodes = draft.Sites.Select(site => site.Node);
        return nodes.FirstOrDefault(node => node.Id.Equals(end, StringComparison.OrdinalIgnoreCase)) is { } alike
            ? $"spell it like {alike.Id.Quoted()}"
            : !draft.Format.IsGraphFile
                && nodes.SelectMany(node => node.Labels).FirstOrDefault(label => label.Value == end).Key is { } column
                ? $"if the links go by that column, give --column id={column.AsArgument()}"
                : "add the node, or remove the link";
    }

    /// <summary>
    /// Makes one undirected link of each two opposite entries with equal values. The first keeps its place.
    /// </summary>
    public static void JoinOpposites(NetworkDraft draft)
    {
        // Entries with the same ends and values wait in a chain, oldest first.
        var links = draft.Links;
        var waiting = new Dictionary<LinkEntry, (int First, int Last)>(links.Count, new SameEndsAndValues());
        var (next, kept) = (new int[links.Count], 0);
        for (var index = 0; index < links.Count; index++)
        {
            var link = links[index];
            var isWaitedFor = waiting.TryGetValue(link, out var chain);
            if (isWaitedFor && links[chain.First].A != link.A)
            {
                links[chain.First].Directed = false;
                waiting.Remove(link);
                if (chain.First != chain.Last)
                {
                    waiting[link] = (next[chain.First], chain.Last);
                }

                continue;
            }

            chain = isWaitedFor ? chain : (kept, kept);
            next[chain.Last] = kept;
            waiting[link] = (chain.First, kept);
            links[kept++] = link;
        }

        if (kept < links.Count)
        {
            draft.Notes.Add(
                $"Opposite entries with equal values make {(links.Count - kept).Counted("undirected link")}.");
            links.RemoveRange(kept, links.Count - kept);
        }
    }

    /// <summary>
    /// NetworkX numbers the links of each pair from 0, so in a graph file an id that repeats is no id.
    /// </summary>
    public static void DropRepeatedIds(NetworkDraft draft)
    {
        var seen = new HashSet<string>();
        if (draft.Links.Exists(link => link.Id is { } id && !seen.Add(id)))
        {
            draft.Links.ForEach(link => link.Id = null);
            draft.Notes.Add("The links' ids repeat, so each link is named after its ends.");
        }
    }

    private sealed class SameEndsAndValues : IEqualityComparer<LinkEntry>
    {
        public bool Equals(LinkEntry? one, LinkEntry? other) =>
            ((one!.A, one.B) == (other!.A, other.B) || (one.A, one.B) == (other.B, other.A))
            && (one.Cost, one.Capacity, one.Delay, one.Down) == (other.Cost, other.Capacity, other.Delay, other.Down)
            && (one.Weights ?? []).SequenceEqual(other.Weights ?? [])
            && one.Tags.SequenceEqual(other.Tags);

        public int GetHashCode(LinkEntry link) =>
            HashCode.Combine(
                link.A.GetHashCode() + link.B.GetHashCode(), link.Cost, link.Capacity, link.Delay, link.Weights?[0]);
    }
}
