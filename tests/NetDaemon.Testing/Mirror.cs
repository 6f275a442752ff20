using NetDaemon.V1;
using static NetDaemon.Testing.Promises.Promise;

namespace NetDaemon.Testing;

/// <summary>
/// A network's trees as a subscriber knows them. It joins the parts, and checks the chain of revisions.
/// </summary>
internal sealed class Mirror(bool isPartial = false)
{
    private readonly List<Update> _parts = [];

    public SortedDictionary<string, TreeMirror> Trees { get; } = new(StringComparer.Ordinal);

    public ulong Revision { get; private set; }

    public int Snapshots { get; private set; }

    /// <summary>Takes a part, and gives the whole update where it is the last.</summary>
    public Update? Receive(Update part)
    {
        _parts.Add(part);
        Holds(
            part.Revision == _parts[0].Revision && (!part.Reset || _parts.Count == 1),
            "Whole",
            $"part {_parts.Count} is of another update");
        if (part.More)
        {
            return null;
        }

        var whole = new Update
        {
            Revision = part.Revision,
            PreviousRevision = part.PreviousRevision,
            Reset = _parts[0].Reset,
            Heartbeat = part.Heartbeat,
            Time = part.Time,
            Author = part.Author,
        };
        whole.Events.Add(_parts.SelectMany(each => each.Events));
        whole.Trees.Add(_parts.SelectMany(each => each.Trees).GroupBy(delta => delta.Tree).Select(Joined));
        whole.OwnLinks = _parts[0].OwnLinks is null
            ? null
            : new OwnLinks { Links = { _parts.SelectMany(each => each.OwnLinks?.Links ?? []) } };
        _parts.Clear();

        Holds(
            whole.PreviousRevision == (whole.Reset ? 0 : Revision),
            "Gapless",
            $"{whole.Revision} follows {whole.PreviousRevision}, not {Revision}");
        Holds(
            whole.Reset || whole.Revision > Revision || (whole.Heartbeat && whole.Revision == Revision),
            "Once",
            $"{whole.Revision} came after {Revision}");
        if (whole.Reset)
        {
            Trees.Clear();
            Snapshots++;
        }

        Install(whole.Trees);
        Revision = whole.Revision;
        return whole;
    }

    /// <summary>For when a stream breaks.</summary>
    public void DropParts() => _parts.Clear();

    public void Install(IEnumerable<TreeDelta> deltas)
    {
        foreach (var delta in deltas)
        {
            if (delta.Deleted)
            {
                Holds(Trees.Remove(delta.Tree), "Whole", $"tree {delta.Tree} is deleted, but was not known");
                continue;
            }

            (delta.Spec is null ? Trees[delta.Tree] : Trees[delta.Tree] = new TreeMirror(delta.Spec, isPartial))
                .Install(delta);
        }
    }

    public override string ToString() => string.Join("\n\n", Trees.Values);

    private static TreeDelta Joined(IEnumerable<TreeDelta> pieces)
    {
        var whole = new TreeDelta();
        foreach (var piece in pieces)
        {
            whole.MergeFrom(piece);
        }

        return whole;
    }
}
