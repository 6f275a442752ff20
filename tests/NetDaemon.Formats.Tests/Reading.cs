using System.Globalization;
using System.Text;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.V1;

namespace NetDaemon.Formats.Tests;

/// <summary>Reads text as a file, and shows what came of it in a form that a test can spell out.</summary>
internal static class Reading
{
    public static NetworkDraft Read(string text, ReadOptions? options = null, string name = "file") =>
        Read(Encoding.UTF8.GetBytes(text), options, name);

    public static NetworkDraft Read(byte[] bytes, ReadOptions? options = null, string name = "file") =>
        NetworkReader.Read([new InputFile(name, bytes, options?.Encoding)], options ?? new());

    public static NetworkDraft ReadAll(params (string Name, string Text)[] files) =>
        NetworkReader.Read([.. files.Select(file => new InputFile(file.Name, Encoding.UTF8.GetBytes(file.Text)))],
            new());

    public static string Refusal(string text, ReadOptions? options = null) =>
        Assert.Throws<BadFileException>(() => Read(text, options)).Message;

    /// <summary>The shape, then a line for each node and for each link.</summary>
    public static string Show(this NetworkDraft draft) => string.Join('\n',
        [DraftSummary.Shape(draft), .. draft.Sites.Select(site => Show(site.Node)), .. draft.Links.Select(Show)]);

    public static string Show(Node node) => Words(
    [
        node.Id,
        node.Position is { } at ? Invariant($"at {at.X:0.#########},{at.Y:0.#########}") : null,
        node.HasDemand ? Invariant($"demand={node.Demand}") : null,
        node.Down ? "down" : null,
        .. node.Labels.Select(label => $"{label.Key}={label.Value}").Order(StringComparer.Ordinal),
    ]);

    public static string Show(LinkEntry link) => Words(
    [
        $"{link.A} {(link.Directed == true ? "->" : "--")} {link.B}",
        link.Id is null ? null : $"id={link.Id}",
        link.Cost is null ? null : Invariant($"cost={link.Cost:0.######}"),
        link.Capacity is null ? null : Invariant($"capacity={link.Capacity}"),
        link.Delay is null ? null : Invariant($"delay={link.Delay}"),
        link.Down ? "down" : null,
        .. (link.Weights ?? []).Select(weight => Invariant($"{weight.Name}={weight.Value}"))
        .Order(StringComparer.Ordinal),
        .. link.Tags.Select(tag => $"#{tag}"),
    ]);

    private static string Invariant(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);

    private static string Words(string?[] words) => string.Join(' ', words.OfType<string>());
}
