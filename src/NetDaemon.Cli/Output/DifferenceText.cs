using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using NetDaemon.V1;

namespace NetDaemon.Cli.Output;

/// <summary>What an update changes, for people.</summary>
internal static class DifferenceText
{
    public static void Print(string network, UpdateNetworkResponse answer, bool isPreview)
    {
        if (!answer.Changed)
        {
            Console.WriteLine($"Nothing differs: network {network} stays at revision {answer.Revision}.");
            return;
        }

        var counts = string.Join(", ", Counts(answer.Nodes, "node").Concat(Counts(answer.Links, "link")));
        string[] lines =
        [
            $"{(isPreview ? "preview on " : "")}revision {answer.Revision}: {counts}",
            .. answer.Differences.Select(difference => $"  {Line(difference)}"),
            .. answer.DifferencesOmitted ? ["  and more differences"] : Array.Empty<string>(),
            .. answer.ChangesOmitted ? ["  (too many changes in the trees to list)"] : Array.Empty<string>(),
        ];
        DeltaText.Print(string.Join(Environment.NewLine, lines), answer.Trees);
    }

    private static IEnumerable<string> Counts(DifferenceCounts counts, string noun) =>
        from field in DifferenceCounts.Descriptor.Fields.InDeclarationOrder()
        let count = (uint)field.Accessor.GetValue(counts)
        where count > 0
        select $"{Text.Count(count, noun)} {field.Name}";

    private static string Line(Difference difference) => difference.Event switch
    {
        { Join.Node.Id: { } id } => $"+ node {id}",
        { Leave.Id: { } id } => $"- node {id}, with its links",
        { AddLink: { } link } => $"+ link {(link.Id.Length > 0 ? $"{link.Id}: " : "")}{ValueText.EndsOf(link)}",
        { RemoveLink.Id: { } id } => $"- link {id}",
        { UpdateNode: { } set } => $"~ node {set.Node.Id}: {Changes(difference.NodeBefore, set.Node, set.Mask)}",
        { UpdateLink: { } set } => $"~ link {set.Link.Id}: {Changes(difference.LinkBefore, set.Link, set.Mask)}",
        { FailNode.Id: { } id } => $"! node {id} is missing",
        { FailLink.Id: { } id } => $"! link {id} is missing",
        { RestoreNode.Id: { } id } => $"! node {id} is back",
        { RestoreLink.Id: { } id } => $"! link {id} is back",
        var other => $"{other}",
    };

    private static string Changes(IMessage before, IMessage after, FieldMask mask) => string.Join(
        ", ",
        from name in mask.Paths
        let field = before.Descriptor.FindFieldByName(name).Accessor
        select $"{name} {ValueText.Of(field.GetValue(after))} (was {ValueText.Of(field.GetValue(before))})");
}
