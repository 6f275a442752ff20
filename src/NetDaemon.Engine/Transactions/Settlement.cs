using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Transactions;

/// <summary>
/// Runs the trees that share something in one request, the highest priority first, until no link is overbooked and no
/// waiting node has room. It ends, since a tree is run again only when a higher priority has taken from it, or to serve
/// more nodes.
/// </summary>
/// <param name="react">Runs one tree's keeper.</param>
internal sealed class Settlement(Reservations reservations, RequestChanges changes, TreeSet trees, Action<Tree> react)
{
    private static readonly Comparer<Turn> InOrder = Comparer<Turn>.Create((one, other) =>
        one.IsGiving != other.IsGiving ? other.IsGiving.CompareTo(one.IsGiving)
        : one.Priority != other.Priority ? other.Priority.CompareTo(one.Priority)
        : one.IsUrgent != other.IsUrgent ? other.IsUrgent.CompareTo(one.IsUrgent)
        : string.CompareOrdinal(one.Tree.Name, other.Tree.Name));

    private readonly HashSet<Tree> _cut = reservations.IsEmpty ? [] : reservations.Follow(changes);
    private readonly SortedSet<Turn> _turns = new(InOrder);
    private readonly HashSet<Tree> _reacted = [];

    /// <summary>Whether what a tree does can matter to another.</summary>
    public static bool Concerns(Tree tree) =>
        tree.Room is not null || tree.Definition.Bandwidth > 0 || tree.Keeper!.Partner is not null;

    /// <summary>For a tree that the request can affect.</summary>
    public void Add(Tree tree)
    {
        reservations.Lower(tree);
        Queue(tree, isUrgent: tree.Definition != tree.PreviousDefinition || _cut.Contains(tree));
        if (OnlyLosesReceivers(tree))
        {
            _turns.Add(new Turn(tree, IsUrgent: true, IsGiving: true));
        }
    }

    /// <summary>Gives the trees that have reacted.</summary>
    public HashSet<Tree> Run()
    {
        reservations.MayPreempt = true;
        while (true)
        {
            reservations.Wake().ForEach(room => Queue(room.Tree, isUrgent: false));
            if (reservations.MostOverbooked() is var (lane, priority) && !HasTurnBeforeLosers(priority))
            {
                reservations.Relieve(lane).ForEach(room => Queue(room.Tree, isUrgent: true));
            }
            else if (_turns.Min is { } turn)
            {
                Take(turn.Tree.Keeper!.Partner is { } partner ? Pair(turn.Tree, partner) : [turn.Tree]);
            }
            else
            {
                reservations.MayPreempt = false;
                return _reacted;
            }
        }
    }

    private static Tree[] Pair(Tree one, Tree other) =>
        string.CompareOrdinal(one.Name, other.Name) < 0 ? [one, other] : [other, one];

    private bool OnlyLosesReceivers(Tree tree) =>
        tree is { PreviousDefinition: { } before, Definition: var now } && before != now && !_cut.Contains(tree)
        && ReferenceEquals(before.Spec, now.Spec) && !now[Role.Receivers].Except(before[Role.Receivers]).Any();

    /// <summary>A tree that still has to react may give a link up by itself, and so spare another.</summary>
    private bool HasTurnBeforeLosers(long priority) => _turns.Min is { } next
        && (next.IsGiving || next.Priority > priority || (next.Priority == priority && next.IsUrgent));

    private void Queue(Tree tree, bool isUrgent) => _turns.Add(new Turn(tree, isUrgent));

    private void Take(Tree[] together)
    {
        foreach (var tree in together)
        {
            _turns.Remove(new Turn(tree, IsUrgent: true, IsGiving: true));
            _turns.Remove(new Turn(tree, IsUrgent: true));
            _turns.Remove(new Turn(tree, IsUrgent: false));
            _reacted.Add(tree);
            trees.Touch(tree);
            reservations.Raise(tree);
        }

        Array.ForEach(together, react);
        Array.ForEach(together, tree => tree.Room?.Settle());
    }

    /// <param name="IsUrgent">A tree that is cut or changed comes before one whose nodes have waited already.</param>
    /// <param name="IsGiving">A tree that only gives room up comes before all, so that they can use it.</param>
    private sealed record Turn(Tree Tree, bool IsUrgent, bool IsGiving = false)
    {
        public uint Priority => Tree.Definition.Priority;
    }
}
