using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.Formats.Writers;

namespace NetDaemon.Cli.Commands.Files;

internal static class ExportCommand
{
    private static readonly Option<string> Tree =
        new("--tree") { Description = "Write this tree instead of the network" };

    private static readonly Option<string> Format =
        new Option<string>("--format") { Description = "[default: by the ending of --out; json for standard output]" }
            .AcceptOnlyFromAmong([.. ExportFormat.All.Select(format => format.Name)]);

    public static Command Create() =>
        new Command("export", "Write a network or a tree to files, or to standard output")
            .With(Tree, OutputFile.Option, Format, CableOptions.Cable, CableOptions.Totals).OnNetwork(ExportAsync);

    private static async Task ExportAsync(Call call)
    {
        var format = Array.Find(ExportFormat.All, format => format.Name == call.Value(Format));
        var (cables, files) = (CableOptions.Read(call), OutputFile.AllOf(call, format));
        var view = (await Snapshot.FetchAsync(call, call.Value(Tree))).With(cables);
        foreach (var file in files.DefaultIfEmpty(new OutputFile("-", format ?? ExportFormat.Json)))
        {
            await Task.Run(() => file.Write(view)).WaitAsync(call.Cancellation);
        }
    }
}
