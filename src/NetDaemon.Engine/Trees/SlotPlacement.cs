using NetDaemon.Algorithms;
using NetDaemon.Engine.Model;
using NetDaemon.V1;

namespace NetDaemon.Engine.Trees;

/// <summary>
/// A <see cref="Placement"/> with slots in place of ids. The default value is a node that is not in the tree.
/// </summary>
/// <param name="Parent">-1 for a root and for a waiting node.</param>
/// <param name="Link">-1 where it is implicit, or there is none.</param>
internal readonly record struct SlotPlacement(
    bool IsAttached, BlockedBy BlockedBy, int Parent, int Link, UnattachedReason Reason)
{
    public static SlotPlacement Root => new(true, BlockedBy.None, -1, -1, UnattachedReason.Unspecified);

    public bool IsWaiting => Reason != UnattachedReason.Unspecified;

    public bool IsHeld => IsAttached || IsWaiting;

    public bool HasParent => IsAttached && Parent >= 0;

    public static SlotPlacement Under(int parent, int link) =>
        new(true, BlockedBy.None, parent, link, UnattachedReason.Unspecified);

    public static SlotPlacement Waiting(UnattachedReason reason, BlockedBy blockedBy = BlockedBy.None) =>
        new(false, blockedBy, -1, -1, reason);

    public static SlotPlacement Of(Placement placement, Topology topology) => placement switch
    {
        { State: PlacementState.Removed } => default,
        { State: PlacementState.Unattached } =>
            Waiting(placement.Reason, placement.HasBlockedBy ? RuleNames.Parse(placement.BlockedBy) : BlockedBy.None),
        { Parent: "" } => Root,
        _ => Under(
            Require.Node("parent", placement.Parent, topology),
            placement.Link.Length == 0 ? -1 : Require.Link("link", placement.Link, topology)),
    };

    public bool HangsBy(int parent, int link) => IsAttached && Parent == parent && Link == link;

    /// <param name="placement">A message to use again.</param>
    public Placement ToPlacement(int node, SlotPlacement before, Topology topology, Placement? placement = null)
    {
        placement ??= new Placement();
        placement.Node = topology.Nodes[node].Id;
        placement.State =
            IsAttached ? PlacementState.Attached : IsWaiting ? PlacementState.Unattached : PlacementState.Removed;
        placement.Parent = HasParent ? topology.Nodes[Parent].Id : "";
        placement.Link = HasParent && Link >= 0 ? topology.Links[Link].Id : "";
        placement.PreviousParent = before.HasParent ? topology.Nodes[before.Parent].Id : "";
        placement.Reason = Reason;
        placement.ClearBlockedBy();
        if (RuleNames.Of(BlockedBy) is { } rules)
        {
            placement.BlockedBy = rules;
        }

        return placement;
    }
}
