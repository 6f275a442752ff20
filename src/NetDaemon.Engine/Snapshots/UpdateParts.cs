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

    public static IEnumerable<Update> Pack(Update head, IEnumerable<Event> events, IEnumerable<TreeDelta> deltas) =>
        Encode(head, events, deltas).Select(Decode);

    public static Update Decode(ReadOnlyMemory<byte> part) => Update.Parser.ParseFrom(part.Span);

    public static IEnumerable<ReadOnlyMemory<byte>> Encode(
        Update head, IEnumerable<Event> events, IEnumerable<TreeDelta> deltas) =>
        Encode(PartEncoder.ForUpdates(), head, events, deltas.Select(delta => (delta, delta.Changes.AsEnumerable())));

    /// <summary>
    /// The head, if any, goes in the first part, and its revisions in all. A delta's changes come beside it, so that
    /// they can be lazy. A part's bytes last until the next is read.
    /// </summary>
    public static IEnumerable<ReadOnlyMemory<byte>> Encode(
        PartEncoder encoder,
        Update? head,
        IEnumerable<Event> events,
        IEnumerable<(TreeDelta Delta, IEnumerable<Placement> Changes)> deltas)
    {
        var ownLinks = head?.OwnLinks;
        head?.OwnLinks = null;
        foreach (var piece in ownLinks is null ? [] : Cut(ownLinks))
        {
            if (encoder.Overflows(piece))
            {
                yield return Turn();
            }

            encoder.Add(piece);
        }

        foreach (var change in Cut(events))
        {
            if (encoder.Overflows(change))
            {
                yield return Turn();
            }

            encoder.Add(change);
        }

        foreach (var (delta, changes) in deltas)
        {
            foreach (var piece in CutLists(delta))
            {
                if (encoder.Overflows(piece))
                {
                    yield return Turn();
                }

                encoder.Begin(piece);
            }

            foreach (var change in changes)
            {
                if (encoder.Overflows(change))
                {
                    yield return Turn();
                    encoder.Begin(new() { Tree = delta.Tree, Summary = delta.Summary, Planned = delta.Planned });
                }

                encoder.Add(change);
            }
        }

        yield return encoder.Take(head);

        ReadOnlyMemory<byte> Turn()
        {
            head?.More = true;
            var full = encoder.Take(head);
            head = head is null ? null : new Update(head) { Reset = false, More = false };
            return full;
        }
    }

    private static IEnumerable<OwnLinks> Cut(OwnLinks whole)
    {
        var (piece, bytes) = (new OwnLinks(), 0);
        foreach (var link in whole.Links)
        {
            var size = Wire.FieldSize(link.CalculateSize());
            if ((bytes += size) > ListBytes)
            {
                yield return piece;
                (piece, bytes) = (new OwnLinks(), size);
            }

            piece.Links.Add(link);
        }

        yield return piece;
    }

    private static IEnumerable<Event> Cut(IEnumerable<Event> events)
    {
        foreach (var change in events)
        {
            if (change.CreateTree is not { } spec || spec.CalculateSize() <= ListBytes)
            {
                yield return change;
                continue;
            }

            foreach (var (first, rest) in Cut(spec, null))
            {
                yield return first is null ? new Event { UpdateMembers = rest } : new Event { CreateTree = first };
            }
        }
    }

    /// <summary>A delta without its changes, in more than one piece where its lists are long.</summary>
    private static IEnumerable<TreeDelta> CutLists(TreeDelta delta)
    {
        var isShort = (delta.Spec?.CalculateSize() ?? 0) + (delta.Members?.CalculateSize() ?? 0) <= ListBytes;
        var pieces = isShort ? [(delta.Spec, delta.Members)] : Cut(delta.Spec, delta.Members);
        return pieces.Select((piece, index) => new TreeDelta
        {
            UpdatedSpec = index == 0 ? delta.UpdatedSpec : null,
            Tree = delta.Tree,
            Summary = delta.Summary,
            Deleted = delta.Deleted,
            Planned = delta.Planned,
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
