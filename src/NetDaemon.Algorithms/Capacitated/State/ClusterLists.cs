using System.Runtime.CompilerServices;

namespace NetDaemon.Algorithms.Capacitated.State;

/// <summary>The members of each cluster of a tree, from the parents alone.</summary>
internal sealed class ClusterLists
{
    private readonly List<int> _gates = [];
    private readonly int[] _starts;
    private readonly int[] _members;

    /// <param name="marks">Each node's parent plus 1, or 0 where it has none. It is overwritten.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ClusterLists(int[] marks)
    {
        MarkClusters(marks);
        _starts = new int[Count + 2];
        foreach (var mark in marks)
        {
            if (mark < 0)
            {
                _starts[~mark + 2]++;
            }
        }

        for (var index = 2; index < _starts.Length; index++)
        {
            _starts[index] += _starts[index - 1];
        }

        _members = new int[_starts[^1]];
        for (var node = 0; node < marks.Length; node++)
        {
            if (marks[node] < 0)
            {
                _members[_starts[~marks[node] + 1]++] = node;
            }
        }
    }

    public int Count => _gates.Count;

    public int GateOf(int cluster) => _gates[cluster];

    public ReadOnlySpan<int> MembersOf(int cluster) => _members.AsSpan(_starts[cluster].._starts[cluster + 1]);

    /// <summary>Gives each member the complement of its cluster's number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MarkClusters(int[] marks)
    {
        for (var node = 0; node < marks.Length; node++)
        {
            var top = node;
            for (var steps = 0; marks[top] > 0 && marks[marks[top] - 1] != 0; top = marks[top] - 1)
            {
                if (++steps > marks.Length)
                {
                    throw new ArgumentException("The parents form a cycle.", nameof(marks));
                }
            }

            if (marks[top] > 0)
            {
                marks[top] = ~Count;
                _gates.Add(top);
            }

            for (var below = node; below != top;)
            {
                (marks[below], below) = (marks[top], marks[below] - 1);
            }
        }
    }
}
