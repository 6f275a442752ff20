using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Tables;

/// <summary>
/// What the entries of a matrix mean together: whether 0 is a cost, and whether they have directions.
/// </summary>
internal static class MatrixLinks
{
    public static void Settle(string[] names, Origin origin, NetworkDraft draft)
    {
        foreach (var name in draft.Sites.Count == 0 ? names : [])
        {
            draft.Add(new() { Id = name }, origin);
        }

        SettleZeros(draft);
        var places = names.Index().ToDictionary(name => name.Item, name => name.Index);
        if (draft.Links.DistinctBy(link => places[link.A] < places[link.B]).Count() < 2)
        {
            return;
        }

        draft.Links.ForEach(link => link.Directed = true);
        LinkRules.JoinOpposites(draft);
        if (draft.Options.Directed is null && draft.Links.Find(link => link.Directed == true) is { } oneWay)
        {
            draft.Warn(oneWay.Origin, $"{oneWay.A.Quoted()} to {oneWay.B.Quoted()} differs from the way back; such "
                + "entries are directed links, or with --undirected parallel ones");
        }
    }

    /// <summary>
    /// 0 mostly marks no link. It is a distance between two sites that are equally far from all others.
    /// </summary>
    private static void SettleZeros(NetworkDraft draft)
    {
        if (draft.Links.FindAll(link => link.Cost == 0) is not [var first, ..] zeros)
        {
            return;
        }

        var rows = draft.Links.Where(link => link.Cost != 0).ToLookup(link => link.A, link => (link.B, link.Cost));
        if (zeros.Count < draft.Links.Count / 2 && draft.Links.Exists(link => link.Cost is not (0 or 1))
            && zeros.TrueForAll(link => rows[link.A].SequenceEqual(rows[link.B])))
        {
            draft.Warn(first.Origin, $"{first.A.Quoted()} to {first.B.Quoted()} is a link of cost 0; "
                + "if there is no link, leave the cell empty");
            return;
        }

        draft.Links.RemoveAll(link => link.Cost == 0);
        draft.Notes.Add($"A 0 is taken for no link, in {zeros.Count.Counted("cell")} off the diagonal.");
    }
}
