using NetDaemon.V1;
using static NetDaemon.Testing.Promises.Promise;

namespace NetDaemon.Testing.Promises;

/// <summary>What each kind of subscriber must learn of causes, judged by the plain model.</summary>
internal static class CausePromises
{
    /// <summary>Follows a revision's events as a mirror does that was written before there were causes.</summary>
    public static void FollowWithoutCauses(NetworkModel mirror, IEnumerable<Event> events, NetworkModel truth)
    {
        foreach (var change in events)
        {
            Holds(!change.ToString().Contains("\"cause", StringComparison.Ordinal), "No causes", $"{change} came");
            mirror.Apply(change);
        }

        Holds(DownIn(mirror) == DownIn(truth), "Right without causes", $"{DownIn(mirror)}, not {DownIn(truth)}");
    }

    /// <summary>Each node and link that is down, with its causes.</summary>
    public static string CausesIn(NetworkModel model) => string.Join("; ", [
        .. model.Nodes.Values.Where(node => node.Down).Select(node => $"{node.Id} {node.Causes}"),
        .. model.Links.Values.Where(link => link.Down).Select(link => $"{link.Id} {link.Causes}"),
        .. model.PairCauses.Order().Select(held => $"{held}")]);

    public static string LinksAt(string node, NetworkModel model) => Describe(
        from link in model.Links.Values.Concat(model.PairCauses.GroupBy(held => held.Pair).Select(pair => new Link
        {
            A = pair.Key.Item1,
            B = pair.Key.Item2,
            Down = true,
            Causes = { pair.Select(held => held.Cause).Order(StringComparer.Ordinal) },
        }))
        where link.A == node || link.B == node
        select new Link
        {
            Id = link.Id,
            A = link.A,
            B = link.B,
            Down = link.Down,
            Causes = { NetworkModel.CausesOf(link.Down, link.Causes) },
        });

    public static string Describe(IEnumerable<Link> links) => string.Join("; ", links
        .Select(link => $"{link.Id} {NetworkModel.Pair(link.A, link.B)} {link.Down} {link.Causes}")
        .Order(StringComparer.Ordinal));

    private static string DownIn(NetworkModel model) => string.Join(' ', [
        .. model.Nodes.Values.Where(node => node.Down).Select(node => node.Id),
        .. model.Links.Values.Where(link => link.Down).Select(link => link.Id),
        .. model.FailedPairs.Order().Select(pair => $"{pair}")]);
}
