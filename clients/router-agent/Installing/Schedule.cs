using NetDaemon.Agent.Model;
using NetDaemon.Client;
using NetDaemon.V1;

namespace NetDaemon.Agent.Installing;

/// <summary>One revision's planned changes at this router, by tree.</summary>
internal sealed record Move(Cursor Cursor, Dictionary<string, Handover> Trees);

/// <summary>
/// What a router should forward now. That is the latest revision, except for the trees that planned moves have yet
/// to bring there. A change that is not planned cannot wait, so it takes its tree out of every move.
/// </summary>
internal sealed class Schedule(string node, bool movesInSteps)
{
    // A router that is further behind gives up the moves, and takes the latest trees at once.
    private const int MostMoves = 64;

    private readonly Dictionary<string, TreePlan> _trees = [];
    private readonly Dictionary<string, Flow> _flows = [];
    private readonly Queue<Move> _moves = [];

    public IEnumerable<TreePlan> Trees => _trees.Values;

    public IReadOnlyDictionary<string, Flow> Flows => _flows;

    /// <summary>The trees that the router is attached to, and whose kind this release lacks.</summary>
    public SortedSet<string> UnknownTrees { get; } = new(StringComparer.Ordinal);

    public Move? NextMove => _moves.TryPeek(out var move) ? move : null;

    /// <summary>Takes in an update that the mirror holds already, and says whether anything is to change now.</summary>
    public bool Take(Update update, Cursor cursor, IReadOnlyDictionary<string, MirroredTree> mirrored)
    {
        if (update.Reset)
        {
            _trees.Clear();
            _flows.Clear();
            _moves.Clear();
            UnknownTrees.Clear();
        }

        var isUrgent = update.Reset || (_moves.Count >= MostMoves && FinishAll());
        Dictionary<string, Handover> planned = [];
        foreach (var delta in update.Trees)
        {
            var isPlanned = movesInSteps && delta is { Planned: true, Changes.Count: > 0, Spec: null, Deleted: false };
            var before = isPlanned || _moves.Count > 0 ? LatestFlowOf(delta.Tree) : null;
            Read(delta.Tree, mirrored.GetValueOrDefault(delta.Tree));
            var after = LatestFlowOf(delta.Tree);
            if (isPlanned)
            {
                planned[delta.Tree] = new Handover(before, after);
            }
            else if (_moves.Count == 0 || delta.Changes.Count > 0 || before != after)
            {
                foreach (var move in _moves)
                {
                    move.Trees.Remove(delta.Tree);
                }

                Show(delta.Tree, after);
                isUrgent = true;
            }
        }

        if (planned.Count > 0)
        {
            _moves.Enqueue(new Move(cursor, planned));
        }

        return isUrgent;
    }

    /// <summary>Brings some trees of the next move to one of its stages. Nothing happens to a move given up.</summary>
    public void Reach(Move move, IEnumerable<string> trees, Func<Handover, Flow?> stage)
    {
        foreach (var tree in ReferenceEquals(move, NextMove) ? trees : [])
        {
            if (move.Trees.TryGetValue(tree, out var handover))
            {
                Show(tree, stage(handover));
            }
        }
    }

    public void Finish(Move move)
    {
        if (ReferenceEquals(move, NextMove))
        {
            Reach(move, move.Trees.Keys, handover => handover.After);
            _moves.Dequeue();
        }
    }

    /// <summary>Says whether there was a move.</summary>
    public bool FinishAll()
    {
        var any = _moves.Count > 0;
        while (NextMove is { } move)
        {
            Finish(move);
        }

        return any;
    }

    private Flow? LatestFlowOf(string tree) => _trees.TryGetValue(tree, out var plan) ? Flow.Of(plan) : null;

    private void Read(string name, MirroredTree? tree)
    {
        _trees.Remove(name);
        UnknownTrees.Remove(name);
        if (tree?.Placements.GetValueOrDefault(node) is not { State: PlacementState.Attached } own)
        {
            return;
        }

        if (TreeTraits.Find(tree.Spec.KindCase) is { } traits)
        {
            _trees[name] = TreePlan.Of(tree, traits, own);
        }
        else
        {
            UnknownTrees.Add(name);
        }
    }

    private void Show(string tree, Flow? flow)
    {
        if (flow is null)
        {
            _flows.Remove(tree);
        }
        else
        {
            _flows[tree] = flow;
        }
    }
}
