namespace NetDaemon.Algorithms.Routing.Pareto;

/// <summary>A question's windows, by node and criterion.</summary>
internal sealed class Windows(ParetoQuestion question)
{
    private readonly Dictionary<int, Openings[]> _byNode = question.Windows.GroupBy(window => window.Node).ToDictionary(
        atNode => atNode.Key,
        atNode => atNode.GroupBy(window => window.Criterion)
            .Select(alike => new Openings(alike.Key, question.Criteria[alike.Key], alike)).ToArray());

    public bool Admit(int node, ReadOnlySpan<double> scores)
    {
        foreach (var openings in _byNode.GetValueOrDefault(node, []))
        {
            if (!openings.Admit(scores[openings.Index]))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The worst score by a criterion with which a path can end at any target.</summary>
    public double Ceiling(int index)
    {
        return Math.Min(At(PathWindow.WholePath), question.Targets.Select(At).DefaultIfEmpty().Max());

        double At(int node) => OpeningsAt(node, index)?.LastClosing ?? double.PositiveInfinity;
    }

    /// <summary>Where a path can come too early by a criterion, with the first and last opening there.</summary>
    public (int Node, double First, double Last)[] LateOpenings(int index) =>
    [
        .. from node in _byNode.Keys
           let late = OpeningsAt(node, index)?.Above(question.Criteria[index].Start)
           where late?.Length > 0
           from place in node == PathWindow.WholePath ? question.Targets : [node]
           select (place, late[0], late[^1]),
    ];

    private Openings? OpeningsAt(int node, int index) =>
        Array.Find(_byNode.GetValueOrDefault(node, []), openings => openings.Index == index);
}
