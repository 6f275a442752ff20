using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Formats.Drafts;

namespace NetDaemon.Cli.Commands.Files;

internal static class DraftEngine
{
    /// <summary>Builds a file's network in this process. What the engine rejects is refused with its line.</summary>
    public static NetworkState Build(NetworkDraft draft, CancellationToken cancellation)
    {
        var (state, eventsBefore) = (new NetworkEngine(draft.Network, Limits.None).State, 0);
        foreach (var message in LoadCommand.Messages(draft.Network, draft.Events()))
        {
            try
            {
                eventsBefore += state.Transact(message.Events, Limits.None, cancellation).Events.Count;
            }
            catch (RejectedException rejected)
            {
                throw draft.Refusal(eventsBefore + (rejected.EventIndex ?? 0), rejected.Message);
            }
        }

        return state;
    }
}
