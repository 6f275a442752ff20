using NetDaemon.Algorithms.Eccentricity;
using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Kinds.Eccentricity;

/// <summary>
/// The few members that prove a tree optimal. While they alone have no better centre, neither have all the members;
/// and a better centre can only appear at a new link, or where the distance from one of them has changed.
/// </summary>
internal sealed class CriticalMembers(int[] sources, int[] receivers, LinkView view, MulticastWork work)
{
    private readonly NodeSet[] _members = [.. sources.Concat(receivers).Select(member => new NodeSet(member))];
    private readonly LogReader[] _seen = new LogReader[sources.Length + receivers.Length];

    /// <summary>Whether no centre is better than a bound, given that none was before this request.</summary>
    public bool StillProve(double bound, CancellationToken cancellation)
    {
        var distances = Array.ConvertAll(_members, member => LiveDistances.From(member, view, work, cancellation));
        var (fromSources, fromReceivers) = (distances[..sources.Length], distances[sources.Length..]);
        var (topology, staircase) = (work.Topology, new Staircase());
        foreach (var node in Changed(distances))
        {
            cancellation.ThrowIfCancellationRequested();
            if (At(node) < bound)
            {
                return false;
            }

            foreach (var slot in topology.LinksAt(node))
            {
                if (view.Leads(topology.Links[slot], node, topology) && HoldsBetterCentre(topology.Links[slot]))
                {
                    return false;
                }
            }
        }

        return true;

        double At(int node) => Radius(fromSources, node) + Radius(fromReceivers, node);

        bool HoldsBetterCentre(in LinkRecord link) =>
            link.Weight(view.Weight) is var length
            && !Staircase.RulesOut(length, At(link.A), At(link.B), bound)
            && staircase.BestPoint(Points(fromSources, link), Points(fromReceivers, link), length).Eccentricity < bound;
    }

    private static double Radius(LiveDistances[] members, int node)
    {
        var radius = 0.0;
        foreach (var member in members)
        {
            radius = Math.Max(radius, member.LabelOf(node));
        }

        return radius;
    }

    private static IEnumerable<EndDistances> Points(LiveDistances[] members, LinkRecord link) =>
        members.Select(member => new EndDistances(member.LabelOf(link.A), member.LabelOf(link.B)));

    private IEnumerable<int> Changed(LiveDistances[] distances)
    {
        var changed = distances.Select((from, index) => _seen[index].ReadOn(from.Relabelled)).ToArray();
        return changed.Contains(null)
            ? Enumerable.Range(0, work.Topology.Nodes.SlotCount).Where(node => work.Topology.Nodes[node].IsUp)
            : changed.SelectMany(nodes => nodes!).Union(work.Changes.Nodes);
    }
}
