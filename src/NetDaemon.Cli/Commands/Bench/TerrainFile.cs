using System.CommandLine;
using NetDaemon.Cli.Commands.Files;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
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
            Text.Warn("the workload's trees take the place of the file's");
            draft.TreeEvents.Clear();
        }

        // A workload takes its network to be valid, so the engine judges it before the daemon does.
        DraftEngine.Build(draft, cancellation);
        return new Terrain(draft.Network, draft.Events());
    }
}
