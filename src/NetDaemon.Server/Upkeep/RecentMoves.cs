using NetDaemon.Engine.Trees;
using NetDaemon.Server.Publishing;

namespace NetDaemon.Server.Upkeep;

/// <summary>
/// What upkeep did in a network during the last minute, before a restart or under another owner, as its history tells.
/// </summary>
/// <param name="Known">Oldest first.</param>
/// <param name="UnknownBefore">Where the history is too short, the age from which on nothing is known.</param>
internal sealed record RecentMoves(List<(string Tree, TimeSpan Age, int Moves)> Known, TimeSpan? UnknownBefore)
{
    private const ulong CommitsAtOnce = 4096;

    // The last owner's clock may be this far behind.
    private static readonly TimeSpan Skew = TimeSpan.FromSeconds(5);

    public static RecentMoves In(History history, DateTimeOffset now)
    {
        List<(string, TimeSpan, int)> known = [];
        var (age, through, commits) = (TimeSpan.Zero, history.Head, new List<EncodedCommit>());

        // The first revision is never upkeep's.
        while (through > 1 && age < MoveLedger.Minute)
        {
            var after = Math.Max(through - Math.Min(through, CommitsAtOnce), history.Floor);
            commits.Clear();
            if (after >= through || !history.TryRead(after, int.MaxValue, commits, through))
            {
                known.Reverse();
                return new RecentMoves(known, age);
            }

            var stamped = Enumerable.Reverse(commits).Where(commit => !commit.HasEvents)
                .Select(commit => commit.Decode()).Where(commit => commit.UpkeepUnixMillis != 0);
            foreach (var commit in stamped.TakeWhile(_ => age < MoveLedger.Minute))
            {
                var stated = now - DateTimeOffset.FromUnixTimeMilliseconds(commit.UpkeepUnixMillis) - Skew;
                age = stated > age ? stated : age;
                known.AddRange(commit.Trees.Select(delta => (delta.Tree, age, Proposal.MovesIn([delta]))));
            }

            through = after;
        }

        known.Reverse();
        return new RecentMoves(known, null);
    }
}
