using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.Formats.Writers;

namespace NetDaemon.Cli.Commands.Files;

/// <summary>Where an export goes, and in what format. The path "-" is standard output.</summary>
internal sealed record OutputFile(string Path, ExportFormat Format)
{
    private static readonly string Endings = string.Join(", ", ExportFormat.All.Select(format => $".{format.Name}"));

    public static readonly Option<string[]> Option =
        Values.ListOption("--out", "FILE", $"A file to write, by its ending ({Endings})");

    /// <summary>The files that --out and --totals name, checked before any work is done.</summary>
    public static List<OutputFile> AllOf(Invocation call, ExportFormat? format = null) =>
    [
        .. (call.Value(Option) ?? []).Select(path => Of(path, format)),
        .. call.Value(CableOptions.Totals) is { } totals ? [Of(totals, ExportFormat.CableTotals)] : (OutputFile[])[],
    ];

    public bool Overwrites(string input) =>
        input.Length > 0 && System.IO.Path.GetFullPath(input) == System.IO.Path.GetFullPath(Path);

    public void Write(NetworkView view)
    {
        if (Format == ExportFormat.Kml && !view.IsOnSphere)
        {
            throw new UsageException("KML holds only longitudes and latitudes, and the network is on a plane. "
                + "Write .geojson, or load degrees with --geometry sphere.");
        }

        if (Format == ExportFormat.GeoJson && !view.IsOnSphere)
        {
            Text.Warn("the network is on a plane, so a map will need to be told its projection");
        }

        using var stream = Path == "-" ? Console.OpenStandardOutput() : File.Create(Path);
        Format.Write(view, stream);
    }

    private static OutputFile Of(string path, ExportFormat? format)
    {
        format ??= ExportFormat.OfFile(path)
            ?? throw new UsageException($"--out \"{path}\" ends in none of {Endings}.");
        return new OutputFile(path == "-" ? path : Paths.Writable(path), format);
    }
}
