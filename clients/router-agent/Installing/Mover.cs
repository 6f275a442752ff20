using NetDaemon.Client;
using NetDaemon.V1;

namespace NetDaemon.Agent.Installing;

/// <summary>Makes planned moves, in the turns that the daemon gives. While the daemon is away, a move rests.</summary>
/// <param name="awaitTurn">Says which step of a revision's move is done, and gives this router's next.</param>
/// <param name="overlap">How long packets that are on the old way get to arrive.</param>
internal sealed class Mover(
    Installer installer,
    Func<Cursor, uint, CancellationToken, Task<AwaitTurnResponse>> awaitTurn,
    TimeSpan overlap,
    Action<string> log)
{
    public async Task MakeAsync(Move move, CancellationToken cancellation)
    {
        installer.Reach(move, trees: null, handover => handover.Prepared);
        try
        {
            var turn = await awaitTurn(move.Cursor, 0, cancellation);
            while (turn.Step > 0 && ReferenceEquals(move, installer.NextMove))
            {
                if (installer.Reach(move, turn.Trees, handover => handover.Overlapping))
                {
                    await Task.Delay(overlap, cancellation);
                    installer.Reach(move, turn.Trees, handover => handover.Switched);
                }

                turn = await awaitTurn(move.Cursor, turn.Step, cancellation);
            }
        }
        catch (RejectionException refusal)
        {
            log($"the daemon gives no turns for revision {move.Cursor.Revision}: {refusal.Status.Detail}");
        }

        installer.Finish(move);
    }
}
