using NetDaemon.Engine.Model;
using NetDaemon.Engine.Transactions.Events;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Engine.Snapshots;

/// <summary>Lists nodes and links with all that holds them down.</summary>
internal static class CauseListings
{
    private const int MostEntries = 100;
    private const int MostBytes = 64 * 1024;

    /// <summary>The list is empty where there is no such node.</summary>
    public static OwnLinks LinksAt(string node, Topology topology)
    {
        List<int> links = [];
        if (topology.Nodes.Find(node) is >= 0 and var slot)
        {
            foreach (var link in topology.LinksAt(slot))
            {
                links.Add(link);
            }
        }

        return new OwnLinks { Links = { OldestFirst(links, topology).Select(link => LinkOf(link, topology)) } };
    }

    /// <summary>What a commit's restores did not bring up, and is down after it; null for nothing.</summary>
    public static StillDown? StillDownAfter(Commit commit, Topology topology) =>
        commit.Causes is { Restores: [_, ..] restores }
            ? StillDownOf([.. restores.Select(restore => commit.Events[(int)restore.EventIndex])], topology)
            : null;

    private static StillDown? StillDownOf(Event[] restores, Topology topology)
    {
        var nodes = restores.Where(change => change.RestoreNode is not null)
            .Select(change => topology.Nodes.Find(change.RestoreNode.Id))
            .Where(slot => slot >= 0 && topology.Nodes[slot].Down);
        var links = restores.Select(change => change.RestoreLink).OfType<LinkSelector>().Distinct()
            .SelectMany(selector => OldestFirst(Remaining(selector, topology), topology))
            .Where(slot => topology.Links[slot].Down);

        var (down, bytes) = (new StillDown(), 0);
        down.Nodes.Add(nodes.Distinct().Select(slot => NodeOf(slot, topology)).TakeWhile(Fits));
        down.Links.Add(links.Distinct().Select(slot => LinkOf(slot, topology)).TakeWhile(Fits));
        return down.Nodes.Count + down.Links.Count > 0 ? down : null;

        bool Fits(Google.Protobuf.IMessage entry)
        {
            down.More = bytes >= MostBytes || down.Nodes.Count + down.Links.Count >= MostEntries;
            bytes += entry.CalculateSize();
            return !down.More;
        }
    }

    private static IEnumerable<int> Remaining(LinkSelector selector, Topology topology)
    {
        try
        {
            var selection = LinkSelection.Of("", selector, topology);
            return selection.Implicit is var (a, b) && topology.FindImplicitLink(a, b) is >= 0 and var slot
                ? selection.Declared.Append(slot)
                : selection.Declared;
        }
        catch (RejectedException)
        {
            // A later event of the request has removed what it named.
            return [];
        }
    }

    private static IEnumerable<int> OldestFirst(IEnumerable<int> links, Topology topology) =>
        links.OrderBy(slot => topology.Links[slot].Order);

    public static Node NodeOf(int slot, Topology topology) =>
        new() { Id = topology.Nodes[slot].Id, Down = true, Causes = { topology.CausesOfNode(slot).Names } };

    public static Link LinkOf(int slot, Topology topology)
    {
        var link = topology.Links[slot];
        return new Link
        {
            Id = link.Implicit ? "" : link.Id,
            A = topology.Nodes[link.A].Id,
            B = topology.Nodes[link.B].Id,
            Down = link.Down,
            Causes = { topology.CausesOfLink(slot).Names },
        };
    }
}
