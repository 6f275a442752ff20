using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;
using Kind = NetDaemon.V1.Event.KindOneofCase;

namespace NetDaemon.Engine.Transactions.Events;

internal static class EventDispatch
{
    /// <summary>Makes one event in the topology and in the trees' definitions. No tree reacts yet.</summary>
    public static void Apply(Event change, Topology topology, TreeSet trees, Limits limits)
    {
        var cause = CauseChange.Of(change);
        switch (change.KindCase)
        {
            case Kind.Join:
                NodeEvents.Join(change.Join, topology, limits);
                break;
            case Kind.Leave:
                TreeEvents.Leave(change.Leave, topology, trees);
                break;
            case Kind.FailNode:
                NodeEvents.ChangeCause("fail_node.id", change.FailNode, cause, topology);
                break;
            case Kind.RestoreNode:
                NodeEvents.ChangeCause("restore_node.id", change.RestoreNode, cause, topology);
                break;
            case Kind.UpdateNode:
                NodeEvents.Update(change.UpdateNode, topology, limits);
                break;
            case Kind.AddLink:
                LinkEvents.Add("add_link", change.AddLink, topology, limits);
                break;
            case Kind.RemoveLink:
                LinkEvents.Remove(change.RemoveLink, topology, limits);
                break;
            case Kind.FailLink:
                LinkEvents.ChangeCause("fail_link", change.FailLink, cause, topology, limits);
                break;
            case Kind.RestoreLink:
                LinkEvents.ChangeCause("restore_link", change.RestoreLink, cause, topology, limits);
                break;
            case Kind.UpdateLink:
                LinkEvents.Update(change.UpdateLink, topology);
                break;
            case Kind.CreateTree:
                TreeEvents.Create("create_tree", change.CreateTree, topology, trees, limits);
                break;
            case Kind.UpdateTree:
                TreeEvents.Update(change.UpdateTree, topology, trees);
                break;
            case Kind.DeleteTree:
                TreeEvents.Delete(change.DeleteTree, trees);
                break;
            case Kind.UpdateMembers:
                TreeEvents.UpdateMembers(change.UpdateMembers, topology, trees);
                break;
            default:
                throw RejectedException.Invalid(
                    "event.kind", null, "is missing, or of a kind that this daemon does not know");
        }

        AskKeepers(change, topology, trees);
    }

    /// <summary>Makes an event that was accepted before. A new tree's placements come from the journal.</summary>
    public static void Replay(Event change, Topology topology, TreeSet trees)
    {
        if (change.CreateTree is not { } spec)
        {
            Apply(change, topology, trees, Limits.None);
        }
        else if (Require.Kind("create_tree", spec).First is null)
        {
            trees.Add(new Tree(TreeDefinition.Of("create_tree", spec, topology)));
        }
        else
        {
            PairEvents.Add(spec, trees);
        }
    }

    /// <summary>An event that is replayed finds no keepers, and so is not judged again.</summary>
    private static void AskKeepers(Event change, Topology topology, TreeSet trees)
    {
        if ((change.UpdateTree?.Spec.Name ?? change.UpdateMembers?.Tree) is { } name)
        {
            trees.Find(name)!.Keeper?.RequireBearable(change);
        }
        else if (!topology.Network.Mesh && (change.Join?.Node ?? change.UpdateNode?.Node) is { Position: null })
        {
            for (var index = 0; index < trees.Count; index++)
            {
                trees[index].Keeper?.RequireBearable(change);
            }
        }
    }
}
