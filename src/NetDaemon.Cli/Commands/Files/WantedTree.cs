using System.CommandLine;
using NetDaemon.Cli.Commands.Trees;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Planning;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Files;

/// <summary>The tree of `solve`: the one that its options describe, or else one that its file has saved.</summary>
/// <param name="Change">Creates or updates the tree. Null where it stays as it was saved.</param>
internal sealed record WantedTree(string Name, Event? Change, string Description)
{
    private const string NewName = "tree";

    public static readonly Option<string> Saved =
        new("--tree") { Description = "Go on from this tree of an export [default: its only one]" };

    public static async Task<WantedTree> ReadAsync(Invocation call, NetworkDraft draft, PlanOptions plans)
    {
        var saved = PlanReader.SavedTrees(draft).ConvertAll(tree => tree.Spec);
        if (call.Value(Saved) is null && (saved.Count == 0 || TreeKindOptions.DescribeNewTree(call)))
        {
            return New(call, draft, plans, saved);
        }

        var spec = Choose(saved, call.Value(Saved));
        if (TreeKindOptions.DescribeNewTree(call))
        {
            throw new UsageException("With --tree, give only the options that `tree update` takes.");
        }

        if (!TreeKindOptions.Changeable.Any(call.Parsed.Has))
        {
            return new WantedTree(spec.Name, null, "the saved tree");
        }

        var update = await TreeKindOptions.ReadUpdateAsync(call, plans, () => Task.FromResult(spec));
        return new WantedTree(spec.Name, new Event { UpdateTree = update }, "the saved tree, fitted to the options");
    }

    private static WantedTree New(Invocation call, NetworkDraft draft, PlanOptions plans, List<TreeSpec> saved)
    {
        call = TreeKindOptions.WithTerminals(call, [.. draft.Terminals.Prepend(draft.Root).OfType<string>()]);
        var (spec, path) = (TreeKindOptions.Read(call, NewName, plans), call.Value(InputOptions.Files)[0]);
        var hint = saved.Exists(tree => tree.KindCase == spec.KindCase)
            ? $"the tree that {path} holds is not used; give --start-from {path} or --pin-from {path} to build on it."
            : PlanOptions.HintAtParents(draft);
        if (hint is not null && TreeTraits.Of(spec).Initial is not null && !PlanOptions.All.Any(call.Parsed.Has))
        {
            Text.Note(hint);
        }

        draft.TreeEvents.Clear();
        return new WantedTree(NewName, new Event { CreateTree = spec }, "a first tree");
    }

    private static TreeSpec Choose(List<TreeSpec> saved, string? name) =>
        saved.FindAll(tree => name is null || tree.Name == name) is [var chosen]
            ? chosen
            : throw new UsageException(saved.Count == 0
                ? "--tree picks a tree of an export, and the file holds none."
                : $"Pick one of the file's trees with --tree: {saved.Select(tree => tree.Name).Listed()}.");
}
