using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Healing;

/// <summary>A tree from one source as it would be with all of its nodes at home, whatever room that takes.</summary>
/// <param name="Placements">Of the attached and the waiting nodes.</param>
/// <param name="PutsBack">Whether a node that is served now would wait again, as it did before the failure.</param>
internal sealed record WholePlan(Tree Tree, Dictionary<int, SlotPlacement> Placements, bool PutsBack)
{
    /// <summary>The directions that it needs and the tree does not hold.</summary>
    public IEnumerable<(int Link, int To)> Entered => Placements
        .Where(held => held.Value.HasParent && Tree.Placements[held.Key] != held.Value)
        .Select(held => (held.Value.Link, held.Key));

    /// <summary>The tree as it stands.</summary>
    public static WholePlan Present(Tree tree) => new(tree, tree.Placements.All().ToDictionary(), PutsBack: false);

    /// <summary>For a tree whose homes are all up. A node whose home is gone or ruled out stays where it is.</summary>
    public static WholePlan Of(Tree tree, Topology topology)
    {
        var (homes, again) = (new OrderedDictionary<int, SlotPlacement>(), new Dictionary<int, SlotPlacement>());
        var known = tree.Homes.All.Select(home => (Node: topology.Nodes.Find(home.Node), Home: home))
            .Where(held => held.Node >= 0).OrderBy(held => topology.Nodes[held.Node].Order);
        foreach (var (node, home) in known)
        {
            if (Detours.PlaceOf(home, topology) is { } place && ((IRevertingKeeper)tree.Keeper!).MayReturn(node, place))
            {
                homes[node] = place;
            }
            else if (Detours.WaitedBefore(home))
            {
                again[node] = SlotPlacement.Waiting(home.Reason);
            }
        }

        homes = new WaysHome(homes, tree.Placements, (_, _) => true).Open();
        Dictionary<int, SlotPlacement> plan = [];
        int[] members = [tree.Definition.Source, .. tree.Definition[Role.Receivers].InOrder];
        foreach (var member in members.Where(member => !again.ContainsKey(member) && PlaceOf(member).IsAttached))
        {
            for (var node = member; node >= 0 && plan.TryAdd(node, PlaceOf(node));)
            {
                node = plan[node].Parent;
            }
        }

        var left = Array.FindAll(members, member => !plan.ContainsKey(member));
        Array.ForEach(left, member => plan[member] = again.GetValueOrDefault(member, tree.Placements[member]));
        return new WholePlan(tree, plan, left.Any(member => tree.Placements[member].IsAttached));

        SlotPlacement PlaceOf(int node) => homes.GetValueOrDefault(node, tree.Placements[node]);
    }

    public bool Holds(int link, int to) =>
        Placements.GetValueOrDefault(to) is { HasParent: true } held && held.Link == link;

    /// <summary>Sets the tree's placements and reservations, behind its keeper's back.</summary>
    public void Install()
    {
        foreach (var node in Tree.Placements.All().Select(held => held.Node).Union(Placements.Keys).ToList())
        {
            Tree.Placements[node] = Placements.GetValueOrDefault(node);
        }

        Tree.Room!.Book();
    }
}
