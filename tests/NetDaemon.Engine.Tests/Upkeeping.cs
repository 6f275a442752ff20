using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests;

/// <summary>Runs a tree's upkeep as the daemon does, and checks each of its revisions.</summary>
internal static class Upkeeping
{
    public static IUpkeepSearch? NextSearch(this CheckedNetwork network, string name, int moves, bool isBusy = false)
    {
        var state = network.Engine.State;
        return state.UpkeepOf(state.Trees.Find(name)!, default).Next(moves, moves, isBusy);
    }

    /// <summary>Gives the moves that it made; null where it made no revision.</summary>
    public static int? Finish(this CheckedNetwork network, string name, IUpkeepSearch search, int mostMoves)
    {
        var before = network.Tree(name).Clone();
        if (!search.Run(default)
            || network.Engine.State.Adopt(name, search.Propose(mostMoves), default) is not { } commit)
        {
            return null;
        }

        network.Promises.Check([], commit.Trees, optimizedMoves: (uint)mostMoves);
        var (after, moves) = (network.Tree(name), Proposal.MovesIn(commit.Trees));
        Assert.InRange(moves, 0, mostMoves);
        var members = Role.Receivers.ListIn(after.Spec) ?? before.Attached.Select(served => served.Node);
        Assert.All(members.Where(before.IsAttached), member => Assert.True(after.IsAttached(member)));
        Assert.True(
            after.Summary.Attached > before.Summary.Attached || after.Summary.Objective < before.Summary.Objective);
        search.NoteAdopted(moves);
        return moves;
    }

    /// <summary>Searches until upkeep wants no more, and gives how often it did.</summary>
    public static int Settle(this CheckedNetwork network, string name, int moves = 100_000)
    {
        var (searches, state) = (0, network.Engine.State);
        while (state.UpkeepOf(state.Trees.Find(name)!, default).MovesNeeded(moves, isBusy: false) is not null)
        {
            if (network.NextSearch(name, moves) is { } search)
            {
                network.Finish(name, search, moves);
                searches++;
            }
        }

        return searches;
    }
}
