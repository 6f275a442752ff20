using NetDaemon.Algorithms.Connectivity;
using NetDaemon.Engine.Model;
using NetDaemon.V1;

namespace NetDaemon.Engine.Queries;

/// <summary>A forest over slots, at one revision.</summary>
/// <param name="Names">Right about ids and the ends of links; it may be behind in all else.</param>
/// <param name="Alone">The value from a node to itself, or null where it is down.</param>
internal sealed record ForestView(Topology Names, IWidestPaths Paths, Func<int, double?> Alone);

/// <summary>The answers for a list of pairs, made in as many stages as the caller likes.</summary>
internal sealed class PairAnswers(IList<NodePair> pairs, bool withPaths)
{
    /// <summary>Not worth a thread of its own: a few hundred pairs, or a few thousand links of paths.</summary>
    public const long QuickSteps = 256 * PairSteps;

    private const int PairSteps = 2 * DynamicForest.TreeSteps;
    private const int LinkSteps = 8;

    private readonly List<int> _links = [];
    private AnswerSize _size = new("pairs", "ask for fewer pairs in one call, or for no paths");

    public List<PairAnswer> Answers { get; } = [];

    public bool IsDone => Answers.Count == pairs.Count;

    public long LeastStepsLeft => (long)(pairs.Count - Answers.Count) * PairSteps;

    /// <summary>Answers pairs until it is done or has spent the steps, and says how many it spent.</summary>
    public long Continue(ForestView view, long steps, CancellationToken cancellation)
    {
        var spent = 0L;
        while (!IsDone && spent < steps)
        {
            cancellation.ThrowIfCancellationRequested();
            var answer = Answer(Answers.Count, view);
            _size.Add(answer);
            Answers.Add(answer);
            spent += PairSteps + ((long)LinkSteps * (answer.Path?.Links.Count ?? 0));
        }

        return spent;
    }

    /// <summary>Adds paths to answers that were made without them.</summary>
    public void AddPaths(FewestHops paths, CancellationToken cancellation)
    {
        foreach (var (pair, answer) in pairs.Zip(Answers).Where(asked => asked.Second.Connected))
        {
            paths.Complete(pair, answer, cancellation);
            _size.Add(answer.Path);
        }
    }

    public static Walk WalkAlong(int node, List<int> links, Topology names)
    {
        var walk = new Walk { Nodes = { Capacity = links.Count + 1 }, Links = { Capacity = links.Count } };
        walk.Nodes.Add(names.Nodes[node].Id);
        foreach (var slot in links)
        {
            ref readonly var link = ref names.Links[slot];
            walk.Links.Add(link.Id);
            walk.Nodes.Add(names.Nodes[node = link.Other(node)].Id);
        }

        return walk;
    }

    private static int SlotOf(string id, int index, char end, Topology names) =>
        names.Nodes.Find(id) is >= 0 and var slot ? slot : Require.Node($"pairs[{index}].{end}", id, names);

    private PairAnswer Answer(int index, ForestView view)
    {
        var (a, b) = (SlotOf(pairs[index].A, index, 'a', view.Names), SlotOf(pairs[index].B, index, 'b', view.Names));
        return (a == b ? view.Alone(a) : view.Paths.Capacity(a, b)) is { } value
            ? new PairAnswer { Connected = true, Value = value, Path = withPaths ? WalkBetween(a, b, view) : null }
            : new PairAnswer();
    }

    private Walk WalkBetween(int a, int b, ForestView view)
    {
        _links.Clear();
        if (a != b)
        {
            view.Paths.AppendPath(a, b, _links);
        }

        return WalkAlong(a, _links, view.Names);
    }
}
