using Google.Protobuf;
using NetDaemon.V1;

namespace NetDaemon.Engine.Snapshots;

/// <summary>Cuts a revision or a snapshot into parts that each fit one message to a subscriber.</summary>
internal static class UpdateParts
{
    /// <summary>1 MiB, less room for what surrounds an update.</summary>
    public const int LargestBytes = (1 << 20) - 4096;

    // Half of a part, which leaves the other half for a spec's filter.
    private const int ListBytes = 512 * 1024;

    // A field's tag and length.
    private const int FramingBytes = 5;

    public static IEnumerable<Update> Pack(Update head, IEnumerable<Event> events, IEnumerable<TreeDelta> deltas) =>
        Pack(head, events, deltas.Select(delta => (delta, delta.Changes.AsEnumerable())));

    /// <summary>The head becomes the first part. A delta's changes come beside it, so that they can be lazy.</summary>
    public static IEnumerable<Update> Pack(
        Update head, IEnumerable<Event> events, IEnumerable<(TreeDelta Delta, IEnumerable<Placement> Changes)> deltas)
    {
        var (part, bytes) = (head, 0);
        foreach (var change in events.SelectMany(Cut))
        {
            if (Overflows(change))
            {
                yield return Turn(change);
            }

            part.Events.Add(change);
        }

        foreach (var (delta, changes) in deltas)
        {
            foreach (var piece in CutLists(delta))
            {
                if (Overflows(piece))
                {
                    yield return Turn(piece);
                }

                part.Trees.Add(piece);
            }

            foreach (var change in changes)
            {
                if (Overflows(change))
                {
                    yield return Turn(change);
                    part.Trees.Add(new TreeDelta { Tree = delta.Tree, Summary = delta.Summary });
                }

                part.Trees[^1].Changes.Add(change);
            }
        }

        yield return part;

        bool Overflows(IMessage item) => (bytes += item.CalculateSize() + FramingBytes) > LargestBytes;

        Update Turn(IMessage firstItem)
        {
            var full = part;
            full.More = true;
            part = new Update { Revision = head.Revision, PreviousRevision = head.PreviousRevision };
            bytes = firstItem.CalculateSize() + FramingBytes;
            return full;
        }
    }

    private static IEnumerable<Event> Cut(Event change) =>
        change.CreateTree is { } spec && spec.CalculateSize() > ListBytes
            ? Cut(spec, null).Select(piece => piece.Spec is null
                ? new Event { UpdateMembers = piece.Members }
                : new Event { CreateTree = piece.Spec })
            : [change];

    /// <summary>A delta without its changes, in more than one piece where its lists are long.</summary>
    private static IEnumerable<TreeDelta> CutLists(TreeDelta delta)
    {
        var isShort = (delta.Spec?.CalculateSize() ?? 0) + (delta.Members?.CalculateSize() ?? 0) <= ListBytes;
        return (isShort ? [(delta.Spec, delta.Members)] : Cut(delta.Spec, delta.Members)).Select(piece => new TreeDelta
        {
            Tree = delta.Tree,
            Summary = delta.Summary,
            Deleted = delta.Deleted,
            Spec = piece.Spec,
            Members = piece.Members,
        });
    }

    /// <summary>Roots and sources come first and removals last, so that each piece leaves a valid spec.</summary>
    private static IEnumerable<(TreeSpec? Spec, Membership? Members)> Cut(TreeSpec? spec, Membership? members)
    {
        var name = spec?.Name ?? members!.Tree;
        var additions = Role.All.SelectMany(role =>
            ((spec is null ? role.Added(members!) : role.ListIn(spec)) ?? []).Select(node => (role, role.Added, node)));
        var removals = Role.All.SelectMany(role =>
            (members is null ? [] : role.Removed(members)).Select(node => (role, role.Removed, node)));

        var (first, rest, bytes) = (spec is null ? null : Role.WithoutLists(spec), new Membership { Tree = name }, 0);
        foreach (var (role, listIn, node) in additions.Concat(removals))
        {
            var size = CodedOutputStream.ComputeStringSize(node) + 1;
            if ((bytes += size) > ListBytes - 1024)
            {
                yield return (first, first is null ? rest : null);
                (first, rest, bytes) = (null, new Membership { Tree = name }, size);
            }

            (first is null ? listIn(rest) : role.ListIn(first)!).Add(node);
        }

        yield return (first, first is null ? rest : null);
    }
}
