using System.Runtime.InteropServices;
using NetDaemon.Algorithms.Connectivity;
using NetDaemon.Algorithms.Graphs;
using NetDaemon.Engine.Model;
using NetDaemon.V1;

namespace NetDaemon.Engine.Queries;

/// <summary>
/// The number of components after each event of one request. A few changes go through the live forest. Many take one
/// pass over the topology that they left: by reverse replay if they are all failures, else by offline connectivity.
/// </summary>
/// <param name="live">Caught up with the network as it is before the request, or null.</param>
internal sealed class ConnectivityReport(Topology topology, LiveComponents? live)
{
    public Timeline Timeline { get; } = new(topology);

    /// <summary>Right after the request was accepted.</summary>
    public IEnumerable<Connectivity> Finish() =>
        (Timeline.Events == 0 ? [] : live?.TryCount(Timeline) ?? CountOffline())
        .Select(components => new Connectivity { Components = (uint)components });

    private int[] CountOffline()
    {
        var onlyFailures = true;
        foreach (var flip in Timeline.Flips)
        {
            onlyFailures &= !flip.IsUsable;
        }

        var (unions, upNodes) = (onlyFailures ? UnionsInReverse() : UnionsByHalving(), topology.CountUpNodes());
        return [.. unions.Select((count, index) => upNodes + Timeline.ExtraUpNodesAfter(index) - count)];
    }

    private int[] UnionsInReverse()
    {
        var (sets, unions, count) = (new UnionFind(topology.Nodes.SlotCount), new int[Timeline.Events], 0);
        for (var link = 0; link < topology.Links.SlotCount; link++)
        {
            count += topology.IsUsable(link) && sets.Union(topology.Links[link].A, topology.Links[link].B) ? 1 : 0;
        }

        for (var index = unions.Length - 1; index >= 0; index--)
        {
            unions[index] = count;
            foreach (var failure in Timeline.FlipsOf(index))
            {
                count += sets.Union(failure.A, failure.B) ? 1 : 0;
            }
        }

        return unions;
    }

    private int[] UnionsByHalving()
    {
        // By link slot, the event at which the link that is in it now became usable.
        var since = new int[topology.Links.SlotCount];
        var lifetimes = new List<EdgeLifetime>(since.Length);
        for (var index = 0; index < Timeline.Events; index++)
        {
            foreach (var flip in Timeline.FlipsOf(index))
            {
                if (flip.IsUsable)
                {
                    since[flip.Link] = index;
                }
                else
                {
                    lifetimes.Add(new EdgeLifetime(flip.A, flip.B, since[flip.Link], index));
                }
            }
        }

        for (var link = 0; link < since.Length; link++)
        {
            if (topology.IsUsable(link))
            {
                lifetimes.Add(
                    new EdgeLifetime(topology.Links[link].A, topology.Links[link].B, since[link], Timeline.Events));
            }
        }

        var (connectivity, unions) = (new OfflineConnectivity(topology.Nodes.SlotCount), new int[Timeline.Events]);
        connectivity.Visit(
            CollectionsMarshal.AsSpan(lifetimes), unions.Length, index => unions[index] = connectivity.Unions);
        return unions;
    }
}
