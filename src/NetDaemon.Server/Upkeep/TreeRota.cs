using NetDaemon.Engine;
using NetDaemon.Engine.Trees;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Server.Upkeep;

/// <summary>A tree's turn to be improved.</summary>
/// <param name="Search">Null for an exact kind, whose optimum the writer knows without one.</param>
internal sealed record TreeTurn(string Tree, IUpkeepSearch? Search)
{
    /// <summary>Whether the rota has been round all of the network's trees to come to this one.</summary>
    public bool EndsRound { get; init; }
}

/// <summary>
/// Decides whose turn it is among one network's trees, and holds each to its moves. Every other turn goes to a tree
/// with waiting nodes, if there is one. Only for the network's writer.
/// </summary>
/// <param name="idleMovesPerMinute">For the trees that name no number of their own, while no requests come.</param>
internal sealed class TreeRota(uint idleMovesPerMinute, Func<TimeSpan> clock)
{
    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Idle = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan BetweenOptima = TimeSpan.FromSeconds(1);

    private readonly Dictionary<string, Account> _accounts = [];
    private TimeSpan _lastRequest;
    private long _requests;
    private long _revisions;
    private int _nextForAny;
    private int _nextForServing;
    private bool _isServingsTurn;

    /// <summary>Starts again, when this daemon has become the network's writer.</summary>
    public void Begin(NetworkState state, RecentMoves recent)
    {
        var now = clock();
        _accounts.Clear();
        _lastRequest = now;
        foreach (var tree in state.Trees)
        {
            // Where nothing is known, the tree may have used all of its moves.
            if (recent.UnknownBefore is { } age && tree.Definition.Spec.Upkeep?.MovesPerMinute is > 0 and var all)
            {
                AccountOf(tree.Name).Ledger.Spend(now - age, all);
            }
        }

        recent.Known.ForEach(spent => AccountOf(spent.Tree).Ledger.Spend(now - spent.Age, spent.Moves));
    }

    public void Follow(Commit commit, TimeSpan now)
    {
        _revisions++;
        if (commit.Events.Count == 0)
        {
            return;
        }

        _requests++;
        _lastRequest = now;
        for (var index = 0; index < commit.Trees.Count; index++)
        {
            if (commit.Trees[index] is var delta && (delta.Deleted || delta.Spec is not null))
            {
                _accounts.Remove(delta.Tree);
            }
        }
    }

    /// <summary>The next turn; or, where there is none, the time at which one may come without a commit.</summary>
    public (TreeTurn? Turn, TimeSpan? Due) Next(NetworkState state, CancellationToken cancellation)
    {
        var (now, first) = (clock(), TimeSpan.MaxValue);
        _isServingsTurn = !_isServingsTurn;
        var next = (_isServingsTurn ? NextFrom(ref _nextForServing, onlyServing: true) : null)
            ?? NextFrom(ref _nextForAny, onlyServing: false);
        return (next, first == TimeSpan.MaxValue ? null : first);

        TreeTurn? NextFrom(ref int cursor, bool onlyServing)
        {
            var start = cursor;
            for (var looked = 0; looked < state.Trees.Count; looked++)
            {
                cursor %= state.Trees.Count;
                var tree = state.Trees[cursor++];
                if (MovesPerMinuteOf(tree) > 0 && (!onlyServing || IsServing(state, tree, now, cancellation)))
                {
                    var (turn, due) = TurnOf(state, tree, now, cancellation);
                    if (turn is not null)
                    {
                        return turn with { EndsRound = cursor <= start };
                    }

                    first = due < first ? due : first;
                }
            }

            return null;
        }
    }

    /// <summary>Improves a tree by what its turn found, as far as that still applies and the moves allow.</summary>
    public Outcome Finish(NetworkEngine engine, TreeTurn turn, CancellationToken cancellation)
    {
        // Since the turn began, the tree may have gone, or been made again as another kind.
        if (engine.State.Trees.Find(turn.Tree) is not { } tree || MovesPerMinuteOf(tree) is not (> 0 and var perMinute)
            || tree.Definition.Traits.IsExact != (turn.Search is null))
        {
            return new Outcome(new ApplyResponse(), null);
        }

        var (account, start) = (AccountOf(turn.Tree), clock());
        var left = account.Ledger.Left(perMinute, start);
        var outcome = turn.Search is { } search
            ? new Outcome(new ApplyResponse(), Adopt(engine.State, tree, search.Propose(left), cancellation))
            : engine.Tighten(turn.Tree, left, cancellation);
        var end = clock();
        if (outcome.Commit is { } commit)
        {
            // A commit that is too large to list its placements may have used every move.
            var moves = outcome.NeedsSnapshot ? left : Proposal.MovesIn(commit.Trees);
            account.Ledger.Spend(end, moves);
            turn.Search?.NoteAdopted(moves);
        }

        // Finding an optimum holds the writer, so a tree gets a twentieth of its time at most.
        account.LastTry = (ChangesFor(tree), LackedMoves: outcome.Commit is null && left < perMinute);
        account.NotBefore = end + BetweenOptima + (20 * (end - start));
        return outcome;
    }

    /// <summary>A tree that reverts follows no flapping link, even for a gain. It looks again later.</summary>
    private Commit? Adopt(NetworkState state, Tree tree, Proposal proposal, CancellationToken cancellation)
    {
        var (unsteady, now) = (AccountOf(tree.Name).Unsteady, clock());
        proposal = proposal with { MayRelyOn = tree.Definition.Reverts ? IsSteady : null };
        return state.Adopt(tree.Name, proposal, cancellation);

        bool IsSteady(int node, SlotPlacement placement)
        {
            var from = state.SteadyFrom(tree, (node, placement));
            if (from > now)
            {
                unsteady[node] = from;
            }

            return from <= now;
        }
    }

    private (TreeTurn? Turn, TimeSpan Due) TurnOf(
        NetworkState state, Tree tree, TimeSpan now, CancellationToken cancellation)
    {
        var (perMinute, account) = (MovesPerMinuteOf(tree), AccountOf(tree.Name));
        if (WaitsForIdleness(tree, now))
        {
            return (null, _lastRequest + Idle);
        }

        var left = account.Ledger.Left(perMinute, now);
        if (tree.Definition.Traits.IsExact)
        {
            var (changes, lackedMoves) = account.LastTry;
            var due = TimeOf(changes != ChangesFor(tree) ? 1 : lackedMoves ? perMinute : null);
            due = ((TimeSpan[])[due, account.NotBefore, state.SteadyFrom(tree)]).Max();
            return (due <= now ? new TreeTurn(tree.Name, null) : null, due);
        }

        var (upkeep, isBusy) = (state.UpkeepOf(tree, cancellation), now < _lastRequest + Quiet);
        foreach (var (node, _) in account.Unsteady.Where(entry => entry.Value <= now))
        {
            account.Unsteady.Remove(node);
            upkeep.Revisit(node);
        }

        if (upkeep.Next(left, perMinute, isBusy) is { } search)
        {
            return (new TreeTurn(tree.Name, search), now);
        }

        var next = isBusy ? _lastRequest + Quiet : TimeOf(upkeep.MovesNeeded(perMinute, isBusy));
        return (null, account.Unsteady.Values.Append(next).Min());

        TimeSpan TimeOf(int? moves) =>
            moves is null ? TimeSpan.MaxValue : account.Ledger.TimeOf(moves.Value, perMinute, now);
    }

    private bool IsServing(NetworkState state, Tree tree, TimeSpan now, CancellationToken cancellation) =>
        tree.Placements.Waiting > 0 && !tree.Definition.Traits.IsExact && !WaitsForIdleness(tree, now)
        && state.UpkeepOf(tree, cancellation).IsServing;

    /// <summary>A kind that reserves is improved step by step, and gains from the room that others leave.</summary>
    private long ChangesFor(Tree tree) => tree.Definition.Traits.Reserves ? _revisions : _requests;

    private bool WaitsForIdleness(Tree tree, TimeSpan now) =>
        now < _lastRequest + Idle && !tree.Definition.Improves;

    /// <summary>0 for a tree that is never improved.</summary>
    private int MovesPerMinuteOf(Tree tree)
    {
        var (spec, own) = (tree.Definition.Spec, tree.Definition.Spec.Upkeep?.MovesPerMinute ?? 0);
        var moves = own == 0 && idleMovesPerMinute == 0 ? 0
            : tree.Definition.Traits.IsExact ? (spec.Tolerance > 0 || tree.Definition.Bandwidth > 0 ? own : 0)
            : own > 0 ? own
            : idleMovesPerMinute;
        return (int)Math.Min(moves, int.MaxValue);
    }

    private Account AccountOf(string tree) =>
        _accounts.TryGetValue(tree, out var account) ? account : _accounts[tree] = new Account();

    private sealed class Account
    {
        public MoveLedger Ledger { get; } = new();

        /// <summary>The nodes whose way held a gain back, each with the time at which it will be steady.</summary>
        public Dictionary<int, TimeSpan> Unsteady { get; } = [];

        /// <summary>For an exact kind: how many changes there had been when it last tried the optimum.</summary>
        public (long Changes, bool LackedMoves) LastTry { get; set; } = (-1, false);

        public TimeSpan NotBefore { get; set; } = TimeSpan.MinValue;
    }
}
