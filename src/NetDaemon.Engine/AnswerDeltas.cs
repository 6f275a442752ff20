using Google.Protobuf.Collections;
using NetDaemon.V1;

namespace NetDaemon.Engine;

/// <summary>Keeps an answer within the 4 MB that a default client accepts.</summary>
internal static class AnswerDeltas
{
    private const int LargestBytes = 4_000_000;

    // A field's tag and length.
    private const int FramingBytes = 5;

    /// <summary>
    /// Adds as much of the deltas as fits beside an answer's other bytes; false where some is left out.
    /// </summary>
    public static bool Fit(
        RepeatedField<TreeDelta> deltas, bool withChanges, RepeatedField<TreeDelta> answer, int otherBytes = 0)
    {
        if (withChanges && TryAdd(deltas, delta => delta, answer, otherBytes))
        {
            return true;
        }

        if (TryAdd(deltas, WithoutChanges, answer, otherBytes))
        {
            return !withChanges;
        }

        _ = TryAdd(deltas, WithoutLists, answer, otherBytes)
            || TryAdd(deltas, delta => Summarised(delta, null), answer, otherBytes);
        return false;
    }

    private static bool TryAdd(
        RepeatedField<TreeDelta> all, Func<TreeDelta, TreeDelta> shorten, RepeatedField<TreeDelta> answer, long bytes)
    {
        answer.Capacity = all.Count;
        for (var index = 0; index < all.Count && bytes <= LargestBytes; index++)
        {
            answer.Add(shorten(all[index]));
            bytes += answer[index].CalculateSize() + FramingBytes;
        }

        if (bytes > LargestBytes)
        {
            answer.Clear();
        }

        return bytes <= LargestBytes;
    }

    private static TreeDelta WithoutLists(TreeDelta delta) =>
        Summarised(delta, delta.Spec is null ? null : Role.WithoutLists(delta.Spec));

    private static TreeDelta WithoutChanges(TreeDelta delta)
    {
        var shorter = Summarised(delta, delta.Spec);
        (shorter.Members, shorter.UpdatedSpec) = (delta.Members, delta.UpdatedSpec);
        return shorter;
    }

    private static TreeDelta Summarised(TreeDelta delta, TreeSpec? spec) =>
        new() { Tree = delta.Tree, Summary = delta.Summary, Spec = spec, Deleted = delta.Deleted };
}
