using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.Formats;
using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Files;

/// <summary>The files of `load` and `solve`, and the options that say how to read them.</summary>
internal static class InputOptions
{
    public static readonly Argument<string[]> Files = new("FILE")
    {
        Description =
            "A topology, or tables and map layers that make one network; may be gzipped; - for standard input",
        Arity = ArgumentArity.OneOrMore,
    };

    private static readonly string FieldList = string.Join(", ", Enum.GetValues<Field>().Select(FieldNames.Of));

    private static readonly Option<string> Format = new Option<string>("--format")
    {
        Description = $"One of {string.Join(", ", FileFormats.ByName.Keys)} [default: told from the content]",
        HelpName = "FORMAT",
    }.AcceptOnlyFromAmong([.. FileFormats.ByName.Keys]);

    private static readonly Option<string> GeometryName =
        new Option<string>("--geometry") { Description = "On the sphere, x is the longitude [default: by the data]" }
            .AcceptOnlyFromAmong("plane", "sphere");

    private static readonly Option<string> DecimalMark =
        new Option<string>("--decimal") { Description = "A table's decimal mark [default: told from its numbers]" }
            .AcceptOnlyFromAmong("point", "comma");

    private static readonly Option<string[]> Column = Values.ListOption(
        "--column", "FIELD=NAME", $"The column or attribute that gives a field ({FieldList}); with no NAME, none does");

    private static readonly Option<string[]> Sheet = Values.ListOption("--sheet", "NAME", "A workbook's sheet to read");
    private static readonly Option<string> Instance =
        new("--instance") { Description = "A block of a capmst file, such as tc80-1, or a layout of a windIO file" };
    private static readonly Option<double?> Snap = Values.NumberOption(
        "--snap", "On a map, the widest gap across which a line joins a point or a line, in metres [default: 1]");
    private static readonly Option<string> Encoding =
        new("--encoding") { Description = "For text that is not UTF-8, such as windows-1250" };
    private static readonly Option<bool> Mesh =
        new("--mesh") { Description = "Make a mesh although the file has links" };
    private static readonly Option<bool> Directed =
        new("--directed") { Description = "Links are directed where the file does not say" };
    private static readonly Option<bool> Undirected =
        new("--undirected") { Description = "No link is directed, whatever the file says" };

    public static Option[] All =>
        [Format, Column, Sheet, Instance, Encoding, DecimalMark, GeometryName, Snap, Mesh, Directed, Undirected];

    /// <summary>Reads the files, and prints the warnings.</summary>
    /// <param name="open">Gives what a path stands for, where that is not a file.</param>
    public static async Task<NetworkDraft> ReadAsync(
        Invocation call, string[]? paths = null, Func<string, Stream>? open = null, Action<string>? warn = null)
    {
        paths ??= call.Value(Files);
        var options = OptionsOf(call);
        if (Array.Find(paths, path => path is ['-', '-', ..] && !File.Exists(path)) is { } unknown)
        {
            throw new UsageException($"There is no option {unknown}.");
        }

        NetworkDraft draft;
        using (new Progress($"Reading {Path.GetFileName(paths[0])}"))
        {
            var files = paths.Select(path =>
                open is null ? Open(path, options) : InputFile.Read($"`{path}`", open(path), options.Encoding));
            draft = await Task.Run(() => NetworkReader.Read([.. files], options)).WaitAsync(call.Cancellation);
        }

        draft.Warnings.ForEach(warn ?? Text.Warn);
        return draft;
    }

    private static InputFile Open(string path, ReadOptions options)
    {
        using var stream = Paths.OpenInput(path);
        return path == "-"
            ? InputFile.Read("standard input", stream, options.Encoding)
            : InputFile.Read(path, stream, options.Encoding, path);
    }

    private static ReadOptions OptionsOf(Invocation call) => new()
    {
        Format = call.Value(Format) is { } format ? FileFormats.ByName[format] : null,
        Geometry = call.Value(GeometryName) is { } geometry ? Enum.Parse<Geometry>(geometry, ignoreCase: true) : null,
        DecimalMark = call.Value(DecimalMark) switch { "point" => '.', "comma" => ',', _ => null },
        Columns = ColumnsOf(call),
        Sheets = call.Value(Sheet) ?? [],
        Instance = call.Value(Instance),
        Snap = call.Value(Snap) is var snap && snap is null or (>= 0 and < double.PositiveInfinity)
            ? snap
            : throw new UsageException("--snap needs a distance, zero or more."),
        Mesh = call.Value(Mesh),
        Encoding = call.Value(Encoding) is { } name
            ? TextDecoder.Named(name) ?? throw new UsageException(
                $"--encoding \"{name}\" is not a name like utf-8, windows-1250 or shift_jis.")
            : null,
        Directed = (call.Value(Directed), call.Value(Undirected)) switch
        {
            (true, true) => throw new UsageException("Give --directed or --undirected, not both."),
            (false, false) => null,
            var (directed, _) => directed,
        },
    };

    private static Dictionary<Field, string> ColumnsOf(Invocation call)
    {
        Dictionary<Field, string> columns = [];
        foreach (var (name, column) in Values.Pairs("--column", call.Value(Column)))
        {
            var field = FieldNames.Parse(name)
                ?? throw new UsageException($"--column \"{name}\" is none of the fields {FieldList}.");
            columns[field] = columns.ContainsKey(field)
                ? throw new UsageException($"--column gives {FieldNames.Of(field)} twice.")
                : column;
        }

        return columns;
    }
}
