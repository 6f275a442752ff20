using NetDaemon.Engine.Kinds.Multicast.FromSource;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.LeastCost.Mending;

/// <summary>
/// Attaches receivers one after another, each by its cheapest way. Room is taken from others only where no way has it
/// free, and working nodes move only where no other way is within the limit on the delay.
/// </summary>
/// <param name="unreachable">Nodes that no way leads to. Without a limit, each search that fails adds to them.</param>
internal sealed class Joins(Terrain terrain, Fragments fragments, Func<int, bool> isMember, HashSet<int> unreachable)
{
    private readonly TreePlacements _placements = terrain.Placements;
    private readonly WayFinder _finder = new(terrain, fragments, unreachable);
    private readonly Branches _branches = new(terrain.Placements, terrain.Topology, isMember);
    private readonly HashSet<int> _hung = [];

    // Nodes that have no path from the source even through full links.
    private readonly HashSet<int> _pathless = [];

    public bool TryAttach(int receiver)
    {
        if (!terrain.Topology.Nodes[receiver].IsUp || unreachable.Contains(receiver) || terrain.IsTooFar(receiver, 0))
        {
            unreachable.UnionWith(terrain.Delays is null ? [receiver] : []);
            return false;
        }

        for (var price = Room.Free; price != Room.Full; price = _finder.BlockingPrice)
        {
            var way = _finder.Cheapest(receiver, new WayTerms(price, IsNewlyPlaced))
                ?? (terrain.Delays is null ? null : _finder.Cheapest(receiver, new WayTerms(price, _ => true)));
            if (way is not null)
            {
                Hang(way);
                return true;
            }
        }

        unreachable.UnionWith(terrain.Delays is null ? _finder.Reached : []);
        return false;
    }

    /// <summary>Why a receiver that is up could not be attached.</summary>
    public UnattachedReason ReasonFor(int receiver)
    {
        if (terrain.HasBandwidth && !_pathless.Contains(receiver))
        {
            if (_finder.LacksOnlyRoom(receiver))
            {
                return UnattachedReason.NoBandwidth;
            }

            _pathless.UnionWith(terrain.Delays is null ? _finder.Reached : []);
        }

        return terrain.Delays is not null && terrain.Quickest.Reaches(receiver)
            ? UnattachedReason.TooFar
            : UnattachedReason.NoPath;
    }

    private bool IsNewlyPlaced(int node) => _hung.Contains(node) || _placements.Before(node) != _placements[node];

    private void Hang(List<(int Node, int Link)> way)
    {
        var formerParents = way.Select(step => _placements[step.Node]).Where(held => held.HasParent)
            .Select(held => held.Parent).ToList();
        way.ForEach(step => Place(step.Node, step.Link));
        if (formerParents.Count > 0)
        {
            terrain.Delays!.Forget();
        }

        var followers = HangFragmentsAt([.. way.Select(step => step.Node)]);
        var attached = _placements.Attached;
        formerParents.Concat(followers).ToList().ForEach(_branches.Prune);
        if (_placements.Attached < attached)
        {
            terrain.Delays?.Forget();
        }
    }

    /// <summary>Hangs on what is still joined to these nodes, as far as it needs nothing but free room.</summary>
    private IEnumerable<int> HangFragmentsAt(List<int> nodes)
    {
        var (topology, first) = (terrain.Topology, nodes.Count);
        for (var index = 0; index < nodes.Count; index++)
        {
            foreach (var link in fragments.LinksAt(nodes[index]))
            {
                var next = topology.Links[link].Other(nodes[index]);
                if (!_placements[next].IsAttached && terrain.View.Leads(topology.Links[link], nodes[index], topology)
                    && terrain.PriceOf(link, next) == Room.Free
                    && terrain.IsInTime(nodes[index], terrain.DelayOf(link)))
                {
                    Place(next, link);
                    nodes.Add(next);
                }
            }
        }

        return nodes.Skip(first);
    }

    private void Place(int node, int link)
    {
        if (!terrain.IsUplink(link, node))
        {
            _placements[node] = SlotPlacement.Under(terrain.Topology.Links[link].Other(node), link);
            _hung.Add(node);
        }
    }
}
