using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;
using NetDaemon.Cli.Common;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Planning;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Trees;

/// <summary>Gives a spec its first tree or its pins from a file, and traces a refusal to its line.</summary>
/// <param name="input">The network that the command has read, with its files, which are then not read again.</param>
internal sealed partial class PlanOptions(Invocation call, (string[] Paths, NetworkDraft Draft)? input = null)
{
    private const string Sources = "a table with a column \"parent\", a table of links, or an export";

    public static readonly Option<string> StartFrom =
        new("--start-from") { Description = $"Start from the tree in this file: {Sources}", HelpName = "FILE" };

    public static readonly Option<string> PinFrom =
        new("--pin-from") { Description = $"Pin the links of the tree in this file: {Sources}", HelpName = "FILE" };

    private readonly Dictionary<string, Plan> _plans = [];
    private readonly Dictionary<(string Field, int Index), Origin> _origins = [];

    public static Option<string>[] All => [StartFrom, PinFrom];

    /// <summary>A hint for a file whose parents would otherwise pass unnoticed.</summary>
    public static string? HintAtParents(NetworkDraft draft) =>
        PlanReader.ParentColumn(draft) is { } column && draft.Sites[0].Origin.File is var path
            ? $"the column \"{column}\" shapes no tree by itself; give a tree --start-from {path} to start from these "
                + $"parents, or --pin-from {path} to keep their links."
            : null;

    /// <summary>Gives the path in a field mask of what an update has to change.</summary>
    public string[] AddTo(TreeSpec spec, TreeTraits traits)
    {
        if (call.Value(StartFrom) is { } start)
        {
            var initial = traits.Initial?.Invoke(spec) ?? throw Unfit(StartFrom, traits, kind => kind.Initial);
            initial.Clear();
            foreach (var link in Read(start, spec.Name).From(traits.Roots!(spec)))
            {
                _origins[("initial", initial.Count)] = link.Origin;
                initial.Add(new Placement { Node = link.Child, Parent = link.Parent, Link = link.Link });
            }
        }

        if (call.Value(PinFrom) is { } built)
        {
            var pins = traits.Pins?.Invoke(spec) ?? throw Unfit(PinFrom, traits, kind => kind.Pins);
            var known = pins.Select(pin => Unordered(pin.A, pin.B)).ToHashSet();
            var links = Read(built, spec.Name).Links;
            foreach (var link in links.Where(link => known.Add(Unordered(link.Parent, link.Child))))
            {
                _origins[("pinned", pins.Count)] = link.Origin;
                pins.Add(new NodePair { A = link.Parent, B = link.Child });
            }
        }

        return call.Value(PinFrom) is null ? [] : [$"{traits.Field}.constraints.pinned"];
    }

    /// <summary>Puts the file and the line where a refusal counts the entries of a list.</summary>
    public string Trace(string refusal) => Entry().Replace(refusal, entry =>
    {
        var key = (entry.Groups["field"].Value, int.Parse(entry.Groups["index"].Value, CultureInfo.InvariantCulture));
        return _origins.TryGetValue(key, out var origin)
            ? $"{origin}{(entry.Groups["dot"].Success ? ": " : "")}"
            : entry.Value;
    }, count: 1);

    /// <summary>Makes a call whose refusal may be about a line of a file.</summary>
    public async Task TraceAsync(Func<Task> send)
    {
        try
        {
            await send();
        }
        catch (Grpc.Core.RpcException error) when (_origins.Count > 0 && Entry().IsMatch(error.Status.Detail))
        {
            throw new FailureException(Exit.Describe(error.StatusCode, Trace(error.Status.Detail)), error);
        }
    }

    [GeneratedRegex(@"[\w.]*\b(?<field>initial|pinned)\[(?<index>\d{1,9})\](?<dot>\.)?")]
    private static partial Regex Entry();

    private static (string, string) Unordered(string a, string b) => string.CompareOrdinal(a, b) < 0 ? (a, b) : (b, a);

    private static UsageException Unfit(Option option, TreeTraits given, Func<TreeTraits, object?> field) =>
        new($"{option.Name} goes with --kind {TreeTraits.NamesOf(kind => field(kind) is not null, "or")}, "
            + $"not {given.Name}.");

    private Plan Read(string path, string tree)
    {
        if (input is var (paths, draft) && paths.Contains(path)
            && (paths.Length == 1 || PlanReader.ParentColumn(draft) is not null))
        {
            return PlanReader.Of(draft, new Origin(path, 0), tree);
        }

        // Standard input can be read only once.
        if (!_plans.TryGetValue(path, out var plan))
        {
            using var stream = Paths.OpenInput(path);
            _plans[path] = plan = PlanReader.Read(InputFile.Read(path, stream, null, path), tree);
        }

        return plan;
    }
}
