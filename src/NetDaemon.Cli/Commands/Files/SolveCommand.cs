using System.CommandLine;
using NetDaemon.Cli.Commands.Trees;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Writers;
using NetDaemon.Server.Optimizing;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Files;

/// <summary>A file in, a tree out: the daemon's engine, run in this process.</summary>
internal static class SolveCommand
{
    private const string TreeName = "tree";

    private static readonly Option<double?> Seconds =
        Values.NumberOption(
            "--seconds", $"Search this long for a cheaper {TreeTraits.OptimizableNames} tree, on all cores");

    public static Command Create()
    {
        var command = new Command("solve", "Compute a tree from a file, with no daemon") { InputOptions.Files }
            .With([.. TreeKindOptions.All, Seconds, OutputFile.Option, ClientCommand.Json, .. InputOptions.All]);
        command.SetAction((parsed, cancellation) => SolveAsync(new Invocation(parsed, cancellation)));
        return command;
    }

    private static async Task SolveAsync(Invocation call)
    {
        var (spec, files) = (TreeKindOptions.Read(call, TreeName), OutputFile.AllOf(call));
        if (files.Find(file => call.Value(InputOptions.Files).Any(file.Overwrites)) is { } clash)
        {
            throw new UsageException($"--out \"{clash.Path}\" would overwrite the input.");
        }

        var draft = await InputOptions.ReadAsync(call);
        draft.Network.Name = NameAfter(call.Value(InputOptions.Files)[0]);
        draft.TreeEvents.Clear();

        var (state, search) = await SolveAsync(call, draft, spec);
        var view = Snapshot.ToView(draft.Network, [.. StateUpdates.Of(state, WatchFilter.Everything)], TreeName);
        await Task.Run(() => files.ForEach(file => file.Write(view))).WaitAsync(call.Cancellation);
        call.Print(view.Tree!, () => Text.PrintLines(Report(draft, view, search, files)));
    }

    private static async Task<(NetworkState State, OptimizeResponse? Search)> SolveAsync(
        Invocation call, NetworkDraft draft, TreeSpec spec)
    {
        try
        {
            NetworkState state;
            using (new Progress("Solving"))
            {
                state = await Task.Run(() => Solve(draft, spec, call.Cancellation)).WaitAsync(call.Cancellation);
            }

            var seconds = call.Value(Seconds) ?? 0;
            return (state, seconds != 0 ? await OptimizeAsync(state, seconds, call) : null);
        }
        catch (RejectedException rejected)
        {
            throw new FailureException(
                Exit.Describe(rejected.Code, rejected.Message.Replace("create_tree.", "")), rejected);
        }
    }

    private static NetworkState Solve(NetworkDraft draft, TreeSpec spec, CancellationToken cancellation)
    {
        var state = DraftEngine.Build(draft, cancellation);
        state.Transact([new Event { CreateTree = spec }], Limits.None, cancellation);
        return state;
    }

    private static async Task<OptimizeResponse> OptimizeAsync(NetworkState state, double seconds, Invocation call)
    {
        var search = await TimedSearch.RunAsync(
            state.Fork(_ => true), new OptimizeRequest { Tree = TreeName, Seconds = seconds }, isInUse: false,
            Environment.ProcessorCount, OptimizeCommand.ShowProgressAsync, call.Cancellation);
        await OptimizeCommand.ShowProgressAsync(null);
        search.MergeInto(state, search.Findings());
        return search.Result(call.Cancellation);
    }

    private static string NameAfter(string path) =>
        path != "-" && Path.GetFileName(path).Split('.')[0] is { Length: > 0 } name ? name : "network";

    /// <summary>The figures come last, where a long tree does not push them off the screen.</summary>
    private static IEnumerable<string> Report(
        NetworkDraft draft, NetworkView view, OptimizeResponse? search, List<OutputFile> files)
    {
        var tree = view.Tree!;
        var loads = TreeTraits.Of(tree.Spec).HasClusters
            ? new TreeFigures(view, tree).Gates.Select(gate => (double)gate.Load).ToList()
            : [];
        return
        [
            $"Read {DraftSummary.Contents(draft)}, {DraftSummary.Shape(draft)}.",
            .. DraftSummary.Details(draft).Select(line => $"  {line}"),
            "",
            .. TreeText.Lines(tree),
            "",
            $"Tree: {DeltaText.Summary(tree.Summary)}"
                + (loads.Count > 0
                    ? $"; {Text.Count(loads.Count, "cluster")}, the largest with a load of {Text.Number(loads.Max())}."
                    : "."),
            .. SearchLines(tree.Spec, search),
            .. files.Select(file => $"Wrote {file.Path}."),
        ];
    }

    private static string[] SearchLines(TreeSpec spec, OptimizeResponse? search) =>
        search is not null ? [$"Search: {OptimizeCommand.Describe(search)}."]
        : TreeTraits.Of(spec).IsExact ? []
        : ["This is a first tree. Add --seconds 5 to search for a better one."];
}
