using NetDaemon.Storage.V1;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests.Multicast;

/// <summary>Small networks and their trees as short texts.</summary>
internal static class Scenario
{
    /// <summary>From links such as "a-b:5", or "a>b:5" for a directed one; the number is capacity and delay.</summary>
    public static CheckedNetwork Of(string links, TreeSpec tree)
    {
        var network = CheckedNetwork.Declared();
        var added = Links(links);
        var nodes = added.SelectMany(link => new[] { link.AddLink.A, link.AddLink.B }).Distinct();
        network.Apply([.. nodes.Select(node => Make.Join(node)), .. added, MakeMulticast.Create(tree)]);
        return network;
    }

    public static Event[] Links(string links) => Array.ConvertAll(links.Split(' '), text =>
    {
        var parts = text.Split('-', '>', ':');
        var added = MakeMulticast.Weighted(parts[0], parts[1], double.Parse(parts[2], null));
        added.AddLink.Directed = text.Contains('>');
        return added;
    });

    /// <summary>The way from the root of tree "t" to a node.</summary>
    public static string WayTo(this CheckedNetwork network, string node) =>
        string.Join(' ', network.Tree("t").WayUp(node).AsEnumerable().Reverse());

    public static double Objective(this CheckedNetwork network) => network.Tree("t").Summary.Objective;

    /// <summary>In order: "a&lt;b" is a under b, "a&lt;" a root, "a?" waiting, and "a!" removed.</summary>
    public static string Changes(this Commit commit) =>
        string.Join(' ', commit.Trees.SelectMany(tree => tree.Changes).Select(change =>
            change.Node + change.State switch
            {
                PlacementState.Attached => $"<{change.Parent}",
                PlacementState.Unattached => "?",
                _ => "!",
            }));
}
