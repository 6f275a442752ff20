using NetDaemon.V1;

namespace NetDaemon.Client;

/// <summary>Joins what came in several messages. The first part becomes the whole.</summary>
internal static class Parts
{
    public static Update Join(List<Update> parts)
    {
        var whole = parts[0];
        HashSet<string> names = new(whole.Trees.Count);
        if (parts.Count == 1 && whole.Trees.All(delta => delta.Spec is null && names.Add(delta.Tree)))
        {
            // A repair of many trees comes like this, and should not wait for them to be grouped.
            return whole;
        }

        List<TreeDelta> trees = [.. parts.SelectMany(part => part.Trees).GroupBy(piece => piece.Tree).Select(Join)];
        whole.Trees.Clear();
        whole.Trees.Add(trees);
        whole.Events.Add(parts.Skip(1).SelectMany(part => part.Events));
        whole.OwnLinks?.Links.Add(parts.Skip(1).SelectMany(part => part.OwnLinks?.Links ?? []));
        whole.More = false;
        return whole;
    }

    public static TreeDelta Join(IEnumerable<TreeDelta> pieces)
    {
        var whole = pieces.Aggregate((first, piece) =>
        {
            first.MergeFrom(piece);
            return first;
        });
        if (whole is { Spec: { } spec, Members: { } restOfLists })
        {
            ChangeLists(spec, restOfLists);
            whole.Members = null;
        }

        return whole;
    }

    public static void ChangeLists(TreeSpec spec, Membership change)
    {
        foreach (var role in Role.All)
        {
            if (role.ListIn(spec) is { } list && role.Added(change).Count + role.Removed(change).Count > 0)
            {
                string[] changed = [.. list.Concat(role.Added(change)).Except(role.Removed(change))];
                list.Clear();
                list.Add(changed);
            }
        }
    }
}
