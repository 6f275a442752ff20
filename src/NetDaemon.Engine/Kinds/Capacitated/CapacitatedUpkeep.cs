using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Capacitated.Improving.Upkeep;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.Capacitated;

/// <summary>Tells an <see cref="UpkeepPlanner"/> what changes, and gives its searches what they need.</summary>
internal sealed class CapacitatedUpkeep(LiveTree live, Tree tree, Topology topology) : ITreeUpkeep
{
    private readonly UpkeepPlanner _planner = new(live, () => tree.Placements.Attached);
    private bool _isOwnChange;

    public LiveTree Live => live;

    public bool IsServing => _planner.IsServing;

    public int? MovesNeeded(int movesPerMinute, bool isBusy) => _planner.MovesNeeded(movesPerMinute, isBusy);

    public IUpkeepSearch? Next(int movesLeft, int movesPerMinute, bool isBusy)
    {
        _isOwnChange = false;
        return _planner.Next(movesLeft, movesPerMinute, isBusy) switch
        {
            LocalSearch search => new InRegion(this, search, topology),
            WholeSearch search => new OnFork(this, search, tree.Fork(), topology.Fork()),
            _ => null,
        };
    }

    public void Revisit(int node)
    {
        if (node < topology.Nodes.SlotCount)
        {
            _planner.NoteChange(node);
            _planner.NoteEvents(1);
        }
    }

    /// <summary>Notes where the live tree has changed, before the placements follow it.</summary>
    public void Follow(RequestChanges changes)
    {
        foreach (var node in live.Clusters.Changed)
        {
            _planner.NoteChange(node);
            if (tree.Placements[node] is { HasParent: true } former)
            {
                _planner.NoteChange(former.Parent);
            }
        }

        foreach (var (node, _) in changes.Nodes)
        {
            _planner.NoteChange(node);
        }

        foreach (var link in changes.Links)
        {
            _planner.NoteChange(link.A);
            _planner.NoteChange(link.B);
        }

        // Reverting, Optimize and a change of roots move nodes without writing any.
        var count = !changes.IsEmpty ? changes.Nodes.Length + changes.Links.Length
            : _isOwnChange ? 0
            : live.Clusters.Changed.Count;
        if (count > 0)
        {
            _planner.NoteEvents(count);
        }

        _isOwnChange = false;
    }

    private abstract class Search(CapacitatedUpkeep upkeep, UpkeepSearch search) : IUpkeepSearch
    {
        public abstract bool Run(CancellationToken cancellation);

        public Proposal Propose(int mostMoves)
        {
            upkeep._isOwnChange = true;
            return new Proposal(Placements(), mostMoves, search.MovePrice);
        }

        public void NoteAdopted(int moves) => upkeep._planner.NoteGain(moves);

        protected abstract List<Placement> Placements();
    }

    private sealed class InRegion(CapacitatedUpkeep upkeep, LocalSearch search, Topology topology)
        : Search(upkeep, search)
    {
        private readonly LocalSearch _search = search;
        private readonly long _lastOrder = topology.LastOrder;
        private List<(int Node, Hop Uplink)> _plan = [];

        public override bool Run(CancellationToken cancellation) => (_plan = _search.Run()).Count > 0;

        protected override List<Placement> Placements() => [.. _plan.Where(step => IsSame(step.Node)).Select(step =>
            IsSame(step.Uplink.To) && (step.Uplink.Link == Hop.Implicit || topology.Links[step.Uplink.Link].Exists)
                ? SlotPlacement.Under(step.Uplink.To, step.Uplink.Link).ToPlacement(step.Node, default, topology)
                : new Placement { Node = topology.Nodes[step.Node].Id })];

        /// <summary>A node may have left during the search, and another may have its slot.</summary>
        private bool IsSame(int node) => topology.Nodes[node].Exists && topology.Nodes[node].Order <= _lastOrder;
    }

    private sealed class OnFork(CapacitatedUpkeep upkeep, WholeSearch search, Tree tree, Topology topology)
        : Search(upkeep, search)
    {
        private readonly WholeSearch _search = search;
        private List<Placement> _found = [];

        public override bool Run(CancellationToken cancellation)
        {
            var copy = StoredTree.Read(tree, topology, cancellation);
            _search.Run(copy, cancellation);
            return (_found = CapacitatedSearch.ChangedClusters(copy, tree, topology)).Count > 0;
        }

        protected override List<Placement> Placements() => _found;
    }
}
