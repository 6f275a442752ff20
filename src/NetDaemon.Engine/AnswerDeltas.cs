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
        if (withChanges && TryAdd(delta => delta))
        {
            return true;
        }

        if (TryAdd(WithoutChanges))
        {
            return !withChanges;
        }

        _ = TryAdd(delta => Summarised(delta, delta.Spec is null ? null : Role.WithoutLists(delta.Spec)))
            || TryAdd(delta => Summarised(delta, null));
        return false;

        bool TryAdd(Func<TreeDelta, TreeDelta> shorten)
        {
            long bytes = otherBytes;
            for (var index = 0; index < deltas.Count && bytes <= LargestBytes; index++)
            {
                answer.Add(shorten(deltas[index]));
                bytes += answer[index].CalculateSize() + FramingBytes;
            }

            if (bytes > LargestBytes)
            {
                answer.Clear();
            }

            return bytes <= LargestBytes;
        }
    }

    private static TreeDelta WithoutChanges(TreeDelta delta)
    {
        var shorter = Summarised(delta, delta.Spec);
        (shorter.Members, shorter.UpdatedSpec) = (delta.Members, delta.UpdatedSpec);
        return shorter;
    }

    private static TreeDelta Summarised(TreeDelta delta, TreeSpec? spec) =>
        new() { Tree = delta.Tree, Summary = delta.Summary, Spec = spec, Deleted = delta.Deleted };
}
