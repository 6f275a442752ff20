using NetDaemon.Algorithms;
using NetDaemon.Algorithms.Connectivity;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Transactions.Events;
using NetDaemon.V1;

namespace NetDaemon.Engine.Queries;

/// <summary>Reads a replay's steps: the first step at which each node and link fails, and who is asked about.</summary>
internal sealed class FailureSchedule
{
    private readonly Topology _topology;
    private readonly int[] _nodeFailsAt;
    private readonly int[] _linkFailsAt;
    private readonly int[] _asked;
    private readonly Dictionary<(int, int), int> _implicitFailsAt = [];
    private readonly HashSet<string> _failedTags = [];

    public FailureSchedule(IList<ReplayStep> steps, Topology topology, CancellationToken cancellation)
    {
        _topology = topology;
        _asked = new int[steps.Count];
        _nodeFailsAt = Arrays.Filled(topology.Nodes.SlotCount, Never);
        _linkFailsAt = Arrays.Filled(topology.Links.SlotCount, Never);
        for (var index = 0; index < steps.Count; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                Read(steps[index], index);
            }
            catch (RejectedException rejected)
            {
                throw new RejectedException(rejected.Code, $"steps[{index}].{rejected.Message}");
            }
        }
    }

    private int Never => _asked.Length;

    public ReverseReplay Over(Scope scope)
    {
        var (demands, nodeFailsAt) = (new long[_nodeFailsAt.Length], new int[_nodeFailsAt.Length]);
        for (var node = 0; node < demands.Length; node++)
        {
            (demands[node], nodeFailsAt[node]) =
                scope.HasNode[node] ? (_topology.Nodes[node].Demand, _nodeFailsAt[node]) : (0, 0);
        }

        var edgeFailsAt = new int[scope.Edges.Count];
        for (var edge = 0; edge < edgeFailsAt.Length; edge++)
        {
            edgeFailsAt[edge] = scope.Links[edge] is >= 0 and var link
                ? _linkFailsAt[link]
                : _implicitFailsAt.GetValueOrDefault(PairOf(scope.Edges[edge].A, scope.Edges[edge].B), Never);
        }

        return new ReverseReplay(demands, nodeFailsAt, [.. scope.Edges], edgeFailsAt, _asked);
    }

    private static (int, int) PairOf(int a, int b) => (Math.Min(a, b), Math.Max(a, b));

    private void FailLink(int link, int step) => _linkFailsAt[link] = Math.Min(_linkFailsAt[link], step);

    private void Read(ReplayStep step, int index)
    {
        if (step.FailNode is { } selector)
        {
            var node = Require.Node("fail_node.id", selector.Id, _topology);
            _nodeFailsAt[node] = Math.Min(_nodeFailsAt[node], index);
        }
        else if (step.FailLink is { HasId: true } one)
        {
            // The commonest step by far needs no list.
            FailLink(Require.Link("fail_link.id", one.Id, _topology), index);
        }
        else if (step.FailLink is { } links && (!links.HasTag || _failedTags.Add(links.Tag)))
        {
            var selection = LinkSelection.Of("fail_link", links, _topology);
            foreach (var link in selection.Declared)
            {
                FailLink(link, index);
            }

            if (selection.Implicit is var (a, b))
            {
                _implicitFailsAt.TryAdd(PairOf(a, b), index);
            }
        }

        _asked[index] = step.Ask.Length > 0 ? Require.Node("ask", step.Ask, _topology) : -1;
    }
}
