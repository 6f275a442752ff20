using System.CommandLine;
using NetDaemon.Cli.Commands.Files;
using NetDaemon.Engine;
using NetDaemon.Formats.Drafts;
using NetDaemon.LoadTest.Workloads;

namespace NetDaemon.Cli.Commands.Bench;

/// <summary>The network of `--load`, read as `netd load` reads it.</summary>
internal static class TerrainFile
{
    public static async Task<Terrain> ReadAsync(string[] files, ParseResult parsed, CancellationToken cancellation)
    {
        var draft = await InputOptions.ReadAsync(new Invocation(parsed, cancellation), files);
        if (draft.TreeEvents.Count > 0)
        {
            await Console.Error.WriteLineAsync("netd: warning: the workload's trees take the place of the file's");
            draft.TreeEvents.Clear();
        }

        RequireValid(draft, cancellation);
        return new Terrain(draft.Network, draft.Events());
    }

    /// <summary>A workload takes its network to be valid, so the engine judges it before the daemon does.</summary>
    private static void RequireValid(NetworkDraft draft, CancellationToken cancellation)
    {
        try
        {
            var engine = new NetworkEngine(draft.Network, Limits.None);
            engine.State.Transact([.. draft.Events()], Limits.None, cancellation);
        }
        catch (RejectedException rejected)
        {
            throw draft.Refusal(rejected.EventIndex ?? 0, rejected.Message);
        }
    }
}
