using System.Runtime.InteropServices;

namespace NetDaemon.Algorithms.Routing.Labelling;

/// <summary>
/// Finds the front in which a label competes: its node's own, or, if some of its scores are early, one that it
/// shares only with the labels that have those same scores there.
/// </summary>
internal sealed class EarlyFronts(IWalkRules rules, Fronts fronts, SearchBudget budget)
{
    private const int EntryBytes = 48;

    // A trie: each early score leads from one front on to the next.
    private readonly Dictionary<(int Front, int Index, double Score), int> _next = [];

    public int FrontOf(int node, ReadOnlySpan<double> scores)
    {
        var front = node;
        for (var index = 0; index < scores.Length; index++)
        {
            if (rules.IsEarly(node, index, scores))
            {
                ref var next = ref CollectionsMarshal.GetValueRefOrAddDefault(
                    _next, (front, index, scores[index]), out var known);
                if (!known)
                {
                    budget.Hold(EntryBytes);
                    next = fronts.Open();
                }

                front = next;
            }
        }

        return front;
    }
}
