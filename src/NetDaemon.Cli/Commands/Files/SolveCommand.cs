using System.CommandLine;
using NetDaemon.Cli.Commands.Trees;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.Engine;
using NetDaemon.Engine.Kinds;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Engine.Transactions.Events;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Writers;
using NetDaemon.Server.Optimizing;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Files;

/// <summary>A file in, a tree out: the daemon's engine, run in this process.</summary>
internal static class SolveCommand
{
    private static readonly Option<double?> Seconds =
        Values.NumberOption(
            "--seconds", $"Search this long for a cheaper {TreeTraits.OptimizableNames} tree, on all cores");

    public static Command Create()
    {
        var command = new Command("solve", "Compute a tree from a file, with no daemon") { InputOptions.Files }
            .With([.. TreeKindOptions.All, WantedTree.Saved, Seconds, CableOptions.Cable, CableOptions.Totals])
            .With([OutputFile.Option, ClientCommand.Json, .. InputOptions.All]);
        command.SetAction((parsed, cancellation) => SolveAsync(new Invocation(parsed, cancellation)));
        return command;
    }

    private static async Task SolveAsync(Invocation call)
    {
        var (paths, cables, files) = (call.Value(InputOptions.Files), CableOptions.Read(call), OutputFile.AllOf(call));
        string?[] inputs = [.. paths, .. PlanOptions.All.Select(call.Value)];
        if (files.Find(file => inputs.OfType<string>().Any(file.Overwrites)) is { } clash)
        {
            throw new UsageException($"Writing \"{clash.Path}\" would overwrite the input.");
        }

        var draft = await InputOptions.ReadAsync(call);
        draft.Network.Name = NameAfter(paths[0]);
        var plans = new PlanOptions(call, (paths, draft));
        try
        {
            var wanted = await WantedTree.ReadAsync(call, draft, plans);
            var state = await BuildAsync(draft, wanted, call.Cancellation);
            var seconds = call.Value(Seconds) ?? 0;
            if (seconds != 0 && cables.Count > 0)
            {
                // Cables that are too thin are refused before the search, and not only after it.
                ViewOf(state, draft, wanted).With(cables);
            }

            var search = seconds != 0 ? await OptimizeAsync(state, wanted.Name, seconds, call) : null;
            var view = ViewOf(state, draft, wanted).With(cables);
            TreeAssumptions.WarnOfOverload(view);
            await Task.Run(() => files.ForEach(file => file.Write(view))).WaitAsync(call.Cancellation);
            void PrintReport() => Text.PrintLines(Report(draft, view, wanted, search, files));
            await Task.Run(() => call.Print(view.Tree!, PrintReport)).WaitAsync(call.Cancellation);
        }
        catch (RejectedException rejected)
        {
            throw new FailureException(
                Exit.Describe(rejected.Code, plans.Trace(rejected.Message.Replace("create_tree.", ""))), rejected);
        }
    }

    private static async Task<NetworkState> BuildAsync(
        NetworkDraft draft, WantedTree wanted, CancellationToken cancellation)
    {
        using var progress = new Progress("Solving");
        return await Task.Run(() =>
        {
            var state = DraftEngine.Build(draft, cancellation);
            if (wanted.Change is { } change)
            {
                var commit = state.Transact([change], Limits.None, cancellation);
                Text.Warn(EventWarnings.Of([change], state.Topology));
                Text.Warn(Shortfalls.After(commit, state.Trees, state.Topology));
            }

            return state;
        }).WaitAsync(cancellation);
    }

    private static NetworkView ViewOf(NetworkState state, NetworkDraft draft, WantedTree wanted) =>
        Snapshot.ToView(draft.Network, [.. StateUpdates.Of(state, WatchFilter.Everything)], wanted.Name);

    private static async Task<OptimizeResponse> OptimizeAsync(
        NetworkState state, string tree, double seconds, Invocation call)
    {
        var search = await TimedSearch.RunAsync(
            state.Fork(_ => true), new OptimizeRequest { Tree = tree, Seconds = seconds }, isInUse: false,
            Environment.ProcessorCount, OptimizeCommand.ShowProgressAsync, call.Cancellation);
        await OptimizeCommand.ShowProgressAsync(null);
        search.MergeInto(state);
        return search.Result(call.Cancellation);
    }

    private static string NameAfter(string path) =>
        path != "-" && Path.GetFileName(path).Split('.')[0] is { Length: > 0 } name ? name : "network";

    /// <summary>The figures come last, where a long tree does not push them off the screen.</summary>
    private static IEnumerable<string> Report(
        NetworkDraft draft, NetworkView view, WantedTree wanted, OptimizeResponse? search, List<OutputFile> files) =>
    [
        $"Read {DraftSummary.Contents(draft)}, {DraftSummary.Shape(draft)}.",
        .. DraftSummary.Details(draft).Concat(TreeAssumptions.Lines(view.Tree!.Spec)).Select(line => $"  {line}"),
        "",
        .. TreeText.Lines(view.Tree!),
        "",
        .. TreeReport.Lines(view),
        .. SearchLines(view.Tree!.Spec, wanted, search),
        .. files.Select(file => $"Wrote {file.Path}."),
    ];

    private static string[] SearchLines(TreeSpec spec, WantedTree wanted, OptimizeResponse? search) =>
        search is not null ? [$"Search: {OptimizeCommand.Describe(search)}."]
        : TreeTraits.Of(spec).IsExact ? []
        : [$"This is {wanted.Description}. Add --seconds 5 to search for a better one."];
}
