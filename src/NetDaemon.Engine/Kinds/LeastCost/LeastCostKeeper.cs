using NetDaemon.Algorithms.Steiner;
using NetDaemon.Engine.Kinds.LeastCost.Improving;
using NetDaemon.Engine.Kinds.LeastCost.Mending;
using NetDaemon.Engine.Kinds.Multicast;
using NetDaemon.Engine.Kinds.Multicast.FromSource;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Kinds.LeastCost;

/// <summary>
/// Keeps a least-cost tree. A request cuts off what has stopped working or become late, and the receivers that lack a
/// path then join by their cheapest ways. Only a tree that served nobody is searched for within a request.
/// </summary>
internal sealed class LeastCostKeeper(Tree tree, Topology topology) : MulticastKeeper(tree, topology), IImprovingKeeper
{
    private TreeWeight? _weight;
    private LeastCostUpkeep? _upkeep;
    private bool _mustCheckAll;
    private bool _hasAdopted;

    // The waiting receivers and all from where they can be reached, so no way leads in. Null where that is not known.
    private HashSet<int>? _unreachable;

    public ITreeUpkeep Upkeep => _upkeep ??= new LeastCostUpkeep(Tree, Topology);

    private int Source => Tree.Definition.Source;

    private Members Receivers => Tree.Definition[Role.Receivers];

    public override bool IsAffectedBy(RequestChanges changes) => _hasAdopted || base.IsAffectedBy(changes);

    public override bool MayGainFrom(int link, int to) =>
        _unreachable is null || (_unreachable.Contains(to) && !_unreachable.Contains(Topology.Links[link].Other(to)));

    public double LowerBound(CancellationToken cancellation) =>
        Math.Min(SteinerSearch.LowerBound(DenseProblem.Whole(Tree, Topology).Problem, cancellation), Objective);

    public ITreeSearch StartSearch(int mostMoves, bool mayUnserve) =>
        new LeastCostSearch(DenseProblem.Whole(Tree, Topology), Tree.Summary, mostMoves);

    public bool TryAdopt(Proposal proposal, CancellationToken cancellation) =>
        _hasAdopted = Adoption.TryAdopt(proposal, Tree, Topology) && MayKeepMoves(cancellation);

    protected override void Forget() => (_weight, _unreachable, _mustCheckAll) = (null, null, true);

    protected override bool IsMember(int node) => node == Source || Receivers.Contains(node);

    protected override double Keep(int[] disturbed, CancellationToken cancellation)
    {
        var checksAll = _mustCheckAll || Tree.PreviousDefinition is null
            || Placements[Source].IsAttached != Topology.Nodes[Source].IsUp;
        var retries = checksAll || (Placements.Waiting > 0 && MayHaveGainedWays());
        var mayBeLate = Tree.Definition.Spec.LeastCost.HasMaxDelay && (checksAll || HasSlowerLink());
        _unreachable = retries || Placements.Waiting == 0 ? null : _unreachable;
        if (retries || mayBeLate || disturbed.Length > 0 || IsRedefined)
        {
            Mend(disturbed, checksAll, retries, mayBeLate, cancellation);
        }

        if (!_hasAdopted && (IsRedefined || disturbed.Length > 0 || Placements.Changed.Count > 0))
        {
            _upkeep?.NoteChange();
        }
        else if (Work.Changes.Carrying.Count > 0)
        {
            _upkeep?.NoteOtherWays();
        }

        (_mustCheckAll, _hasAdopted) = (false, false);
        if (disturbed.Length == 0 && Placements.Changed.Count == 0 && !checksAll)
        {
            return Objective;
        }

        var changed = _weight is null ? PlacedNodes() : disturbed.Concat(Placements.Changed.Keys);
        (_weight ??= new TreeWeight(Placements, Topology, View.Weight)).Recount(changed);
        return _weight.Value;
    }

    private void Mend(int[] disturbed, bool checksAll, bool retries, bool mayBeLate, CancellationToken cancellation)
    {
        var terrain = new Terrain(Tree, Work, View, cancellation);
        var fragments = new Fragments(Placements, Topology, IsMember);
        fragments.CutOff([.. disturbed.Where(node => Placements[node].IsAttached && !Works(node, Placements[node]))]);
        var before = Tree.PreviousDefinition?[Role.Receivers] ?? Members.None;
        Release(checksAll ? PlacedNodes() : [.. before.Except(Receivers)]);
        if (mayBeLate && terrain.Delays is { } delays)
        {
            var late = PlacedNodes().Where(delays.IsLate);
            fragments.CutOff([.. late.Where(node => !delays.IsLate(Placements[node].Parent))]);
            delays.Forget();
        }

        Placements[Source] =
            Topology.Nodes[Source].IsUp ? SlotPlacement.Root : SlotPlacement.Waiting(UnattachedReason.NodeDown);
        var servedNobody = Placements.Attached == 1 && fragments.Members.Count == 0;

        // What is found when all is checked may be found between requests, where nothing can be pre-empted.
        var willKnow = !checksAll && terrain.Delays is null && Placements[Source].IsAttached
            && (_unreachable is not null || retries || Placements.Waiting == 0);
        var (unreachable, wanting) = (_unreachable ?? [], retries ? Receivers.InOrder : Receivers.Except(before));
        Attach([.. fragments.Members.Union(wanting)], new Joins(terrain, fragments, IsMember, unreachable));
        _unreachable = willKnow ? unreachable : null;
        if (servedNobody && Placements.Attached > 2 && Receivers.InOrder.Count(node => Placements[node].HasParent) > 1)
        {
            var dense = DenseProblem.Whole(Tree, Topology);
            var search = new SteinerSearch(dense.Problem, dense.Start);
            search.Work(new Random(0), Effort.Of(search.UsualSteps, cancellation));
            dense.Install(search.Best.Tree, Placements);
        }
    }

    /// <summary>Removes those of some nodes that are no members and serve none.</summary>
    private void Release(int[] nodes)
    {
        var branches = new Branches(Placements, Topology, IsMember);
        foreach (var node in nodes)
        {
            if (Placements[node].IsWaiting && !IsMember(node))
            {
                Placements[node] = default;
            }

            branches.Prune(node);
        }
    }

    private void Attach(List<int> receivers, Joins joins)
    {
        var hasSource = Placements[Source].IsAttached;
        var left = receivers.FindAll(node => !Placements[node].IsAttached && !(hasSource && joins.TryAttach(node)));
        foreach (var node in left.Where(node => !Placements[node].IsWaiting))
        {
            Detach(node, hasSource && Topology.Nodes[node].IsUp ? joins.ReasonFor(node) : UnattachedReason.NoPath);
        }
    }

    private bool MayHaveGainedWays()
    {
        foreach (var (link, _) in Work.Changes.Carrying)
        {
            if (_unreachable is null || _unreachable.Contains(link.A) != _unreachable.Contains(link.B))
            {
                return true;
            }
        }

        return Tree.Room is { IsWoken: true };
    }

    private bool HasSlowerLink() => Work.Changes.Carrying.Exists(link =>
        link.Now.Delay > link.Before.Delay && Placements[link.Now.A].IsAttached && Placements[link.Now.B].IsAttached);
}
