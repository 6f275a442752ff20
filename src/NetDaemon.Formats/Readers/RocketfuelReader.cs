using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Readers;

/// <summary>
/// Rocketfuel's two edge lists: weights.intra gives the costs and latencies.intra the delays. They look alike, so their
/// names tell them apart. Where only one is given, the other is taken from beside it.
/// </summary>
internal static class RocketfuelReader
{
    private const string Weights = "weights";
    private const string Latencies = "latencies";

    public static bool Recognises(InputFile file) =>
        NameOf(file).Contains(".intra", StringComparison.OrdinalIgnoreCase);

    public static void Read(IReadOnlyList<InputFile> files, NetworkDraft draft)
    {
        if (files is not ([_] or [_, _]) || (files is [var one, var other] && HoldsDelays(one) == HoldsDelays(other)))
        {
            throw files[^1].Bad(
                0, $"Rocketfuel has one file with \"{Weights}\" in its name, and one with \"{Latencies}\"");
        }

        var (given, second) = (files[0], files.Count > 1 ? files[1] : Beside(files[0], draft.Options));
        var links = LinksOf(given, draft);
        try
        {
            var values = second is null ? null : Match(links, LinksOf(second, draft), given, second);
            foreach (var (index, link) in links.Index())
            {
                (link.Cost, link.Delay) = HoldsDelays(given)
                    ? (values?[index] ?? link.Cost, link.Cost)
                    : (link.Cost, values?[index]);
            }
        }
        catch (BadFileException mismatch) when (files.Count == 1)
        {
            draft.Warnings.Add($"{mismatch.Message}; so {second!.Name} is not used");
            links.ForEach(link => link.Delay = HoldsDelays(given) ? link.Cost : null);
            second = null;
        }

        var (costs, delays) = HoldsDelays(given) ? (second ?? given, given) : (given, second);
        draft.Notes.Add($"Links: cost from {NameOf(costs)}{(delays is null ? "" : $", delay from {NameOf(delays)}")}.");
        draft.Links.AddRange(links);
        EdgeListReader.Finish(draft);
    }

    private static string NameOf(InputFile file) => Path.GetFileName(file.Name);

    private static bool HoldsDelays(InputFile file) =>
        NameOf(file).Contains(Latencies, StringComparison.OrdinalIgnoreCase);

    private static InputFile? Beside(InputFile file, ReadOptions options)
    {
        var (own, other) = HoldsDelays(file) ? (Latencies, Weights) : (Weights, Latencies);
        var path = Path.Combine(Path.GetDirectoryName(file.Path) ?? "",
            NameOf(file).Replace(own, other, StringComparison.OrdinalIgnoreCase));
        using var stream = file.Path is not null && Path.GetFileName(path) != NameOf(file) && File.Exists(path)
            ? File.OpenRead(path)
            : null;
        return stream is null ? null : InputFile.Read(path, stream, options.Encoding);
    }

    /// <summary>One file's entries, each with its value as the cost.</summary>
    private static List<LinkEntry> LinksOf(InputFile file, NetworkDraft draft)
    {
        var alone = new NetworkDraft(draft.Format, new ReadOptions());
        LinkRows.Read(EdgeListReader.TableOf(file, alone.Options), alone);
        return alone.Links.Find(link => link.Cost is null) is { } bare
            ? throw bare.Origin.Bad($"{bare.A.Quoted()} to {bare.B.Quoted()} has no value")
            : alone.Links;
    }

    /// <summary>The second file's value for each entry of the first.</summary>
    private static List<double?> Match(List<LinkEntry> links, List<LinkEntry> others, InputFile first, InputFile second)
    {
        var waiting = others.GroupBy(link => (link.A, link.B))
            .ToDictionary(same => same.Key, same => new Queue<LinkEntry>(same));
        var values = links.ConvertAll(
            link => waiting.TryGetValue((link.A, link.B), out var same) && same.TryDequeue(out var match)
                ? match.Cost
                : throw Lacking(link, second));
        return waiting.Values.SelectMany(same => same).FirstOrDefault() is { } left
            ? throw Lacking(left, first)
            : values;

        static BadFileException Lacking(LinkEntry link, InputFile file) =>
            link.Origin.Bad($"{link.A.Quoted()} to {link.B.Quoted()} is not in {file.Name}");
    }
}
