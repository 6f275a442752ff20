using System.Text.Json;
using Google.Protobuf;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.Formats.Writers;
using NetDaemon.V1;

namespace NetDaemon.Formats.Readers;

/// <summary>
/// Reads what <see cref="OwnJson"/> writes. Anything unknown is refused, since to skip it would lose it.
/// </summary>
internal static class OwnJsonReader
{
    public static void Read(InputFile file, NetworkDraft draft)
    {
        var json = file.Json;
        if (json.Member(OwnJson.VersionMember)?.GetRawText() is var version && version != $"{OwnJson.Version}")
        {
            throw file.Bad(json.LineOf(OwnJson.VersionMember),
                $"the export has version {(version ?? "none").Quoted()}, "
                + $"and this release reads version {OwnJson.Version}");
        }

        if (json.Names.Except([OwnJson.VersionMember, "network", "nodes", "failedPairs", "links", "trees"])
            .FirstOrDefault() is { } unknown)
        {
            throw file.Bad(json.LineOf(unknown), $"{unknown.Quoted()} is no part of an export");
        }

        var network = Parse<Network>(
            json.Member("network") ?? throw file.Bad(1, "\"network\" is missing"), json.LineOf("network"));
        (draft.Network.Geometry, draft.Mesh) = (network.Geometry, network.Mesh);
        json.ForEach("nodes", (node, line) => draft.Add(Parse<Node>(node, line), file.At(line)));
        json.ForEach("failedPairs", (pair, line) => AddFailedPair(Parse<Link>(pair, line), file.At(line), draft));
        json.ForEach("links", (link, line) => draft.Links.Add(LinkEntry.Of(Parse<Link>(link, line), file.At(line))));
        List<(TreeSpec, Origin)> trees = [];
        json.ForEach("trees", (tree, line) =>
            trees.Add((SpecOf(Parse<TreeDelta>(tree, line), file.At(line)), file.At(line))));
        AddTrees(trees, draft);

        T Parse<T>(JsonElement value, int line)
            where T : IMessage, new()
        {
            try
            {
                var text = value.GetRawText();
                var message = JsonParser.Default.Parse<T>(text);
                return text.Contains("NaN") ? WithoutNaN(message) : message;
            }
            catch (Exception error)
                when (error is IOException or ArgumentException or InvalidOperationException or FormatException)
            {
                var written = value.GetRawText().OnOneLine();
                throw file.Bad(
                    line, $"{written.Quoted()} is not a {typeof(T).Name}: {Wording.Printable(error.Message)}");
            }
        }
    }

    private static T WithoutNaN<T>(T message)
        where T : IMessage
    {
        foreach (var field in message.Descriptor.Fields.InDeclarationOrder().Where(field => field.HasPresence))
        {
            if (field.Accessor.GetValue(message)
                is double.NaN or Position { X: double.NaN } or Position { Y: double.NaN })
            {
                field.Accessor.Clear(message);
            }
        }

        return message;
    }

    private static void AddFailedPair(Link pair, Origin origin, NetworkDraft draft)
    {
        if (!pair.Equals(new Link { A = pair.A, B = pair.B, Causes = { pair.Causes } }))
        {
            throw origin.Bad("a failed pair has only \"a\", \"b\" and \"causes\"");
        }

        var ends = new NodePair { A = pair.A, B = pair.B };
        draft.FailedPairs.AddRange(pair.Causes.DefaultIfEmpty("").Select(cause => (ends, cause, origin)));
    }

    /// <summary>
    /// A tree outlives the last link with its weight, but cannot be created without one. Such trees come first, each
    /// with a link that is down and is removed again. The second tree of a pair comes last.
    /// </summary>
    private static void AddTrees(List<(TreeSpec Spec, Origin Origin)> trees, NetworkDraft draft)
    {
        var further = draft.Links.SelectMany(link => link.Weights ?? []).Select(weight => weight.Name);
        HashSet<string> weights = ["", "cost", "capacity", "delay", "hops", .. further];
        foreach (var (spec, origin) in trees.OrderBy(tree =>
            (TreeTraits.Of(tree.Spec).First is not null, weights.Contains(WeightOf(tree.Spec)))))
        {
            Event[] events = [new() { CreateTree = spec }];
            if (!weights.Contains(WeightOf(spec)) && draft.Sites is [var a, var b, ..])
            {
                var prop =
                    new Link { Id = $"the weight of tree {spec.Name}", A = a.Node.Id, B = b.Node.Id, Down = true };
                prop.Weights[WeightOf(spec)] = 0;
                events = [new() { AddLink = prop }, .. events, new() { RemoveLink = new() { Id = prop.Id } }];
            }

            draft.TreeEvents.AddRange(events.Select(change => (change, origin)));
        }
    }

    private static string WeightOf(TreeSpec spec) => TreeTraits.Of(spec).Weight?.Invoke(spec) ?? "";

    /// <summary>
    /// A tree whose kind takes `initial` starts from the placements that it had. What a tree inherits is left out.
    /// </summary>
    private static TreeSpec SpecOf(TreeDelta tree, Origin origin)
    {
        var spec = tree.Spec ?? throw origin.Bad($"the tree {tree.Tree.Quoted()} has no \"spec\"");
        var traits = TreeTraits.Find(spec.KindCase) ?? throw origin.Bad(
            $"the tree {tree.Tree.Quoted()} needs one of {TreeTraits.NamesOf(_ => true, "and")} in its \"spec\"");
        traits.Initial?.Invoke(spec).Add(tree.Changes.Where(placement => placement.State == PlacementState.Attached));
        return traits.First is { } first ? new(traits.SecondOf!(first(spec), "", "")) { Name = spec.Name } : spec;
    }
}
