using NetDaemon.Algorithms.Capacitated.Building;
using NetDaemon.Algorithms.Capacitated.Improving.Regions;
using NetDaemon.Algorithms.Capacitated.Improving.Serving;
using NetDaemon.Algorithms.Capacitated.Rewiring;

namespace NetDaemon.Algorithms.Capacitated.Improving;

/// <summary>
/// Chooses the patches of a constrained tree that a <see cref="Rewirer"/> searches, and how hard. Any number of threads
/// may use it.
/// </summary>
internal sealed class ConstrainedSearch(SharedTree shared)
{
    private const int WholeTreeNodes = 300;

    // A small tree is first annealed whole, in this share of the time.
    private const double WholeShare = 0.15;

    // For each terminal of a patch.
    private const int FewestSteps = 300;
    private const int MostSteps = 15_000;

    private const int MostNodesShortened = 3000;
    private const int StepsForLook = 16_384;

    private readonly LiveTree _tree = shared.Live;
    private readonly List<int> _nodes = shared.Nodes;

    /// <summary>False where counting shows that no tree serves more.</summary>
    public bool MayServeMore =>
        shared.Best.Waiting > 0 && shared.Locked(() => shared.Best.Waiting > Census.Terminals - Census.MostServed);

    private Census Census => field ??= Census.Of(_tree);

    private bool IsSmall => _nodes.Count <= WholeTreeNodes;

    /// <summary>Takes the easy gains of a new tree, in a bounded number of steps and on one thread.</summary>
    public void Shorten(Random random, CancellationToken cancellation)
    {
        var covered = new HashSet<int>();
        var effort = IsSmall ? new Effort(30 * Math.Min(_nodes.Count, 100), Heat: 0.25) : new Effort(200, Heat: 0.1);

        // Where reach is scarce the plan may have been grown breadth first, which leaves the most to gain.
        var isRough = !_tree.Clusters.Network.IsMesh || double.IsFinite(_tree.Limits.MostLinkCost);
        foreach (var centre in _nodes.Count <= MostNodesShortened * (isRough ? 8 : 1) ? _nodes.Where(covered.Add) : [])
        {
            var patch = Search(() => ForCost(centre, IsSmall ? WholeTreeNodes : 100, 0), effort, random, Look);
            covered.UnionWith(IsSmall ? _nodes : patch.Nodes);
        }

        double Look(Patch _, double done)
        {
            cancellation.ThrowIfCancellationRequested();
            return done;
        }
    }

    /// <inheritdoc cref="Optimizer.Serve"/>
    public bool Serve(Random random, int effort, Func<bool> isOver)
    {
        var centres = !MayServeMore
            ? []
            : shared.Locked(() => ServingArea.Frontier(_tree).Where(Census.Reached.Contains).ToArray());
        random.Shuffle(centres);
        var (searched, size) = (new HashSet<int>(), IsSmall ? WholeTreeNodes : 75 << random.Next(3));
        foreach (var centre in centres.Where(node => !searched.Contains(node)).TakeWhile(_ => !isOver()))
        {
            // A search that minds the cost changes less, so the one that ignores it comes second.
            foreach (var heat in (double[])[0.3, Effort.IgnoringCost])
            {
                if (MayServeMore && shared.Locked(() => _tree.Waiting.IsEligible(centre)) && !isOver())
                {
                    var patch = Search(() => ForServing(centre, size), new(2L * effort, heat), random, Paced(effort));
                    searched.UnionWith(patch.Nodes);
                }
            }
        }

        return centres.Length > 0;

        Func<Patch, double, double> Paced(int steps)
        {
            var looks = 0;
            return (patch, done) =>
                done * 2 * steps * patch.Count >= (looks + 1.0) * StepsForLook && ++looks > 0 && isOver() ? 1 : done;
        }
    }

    /// <summary>One thread's work, until the share of the time that is over reaches 1.</summary>
    public void LowerCost(Random random, Func<double> elapsed)
    {
        if (_nodes.Count > 0 && IsSmall)
        {
            var untilTold = new Effort(int.MaxValue, Heat: 0.3);
            Search(() => ForCost(_nodes[0], WholeTreeNodes, 0), untilTold, random, (_, _) => elapsed() / WholeShare);
        }

        var (first, taken) = (elapsed(), 0.0);
        while (_nodes.Count > 0 && elapsed() is < 1 and var now)
        {
            // The runs are as long as lets each node be searched several times. Only a long one recovers from heat.
            var steps = Math.Clamp(taken / Math.Max(now - first, 1e-9) / (5 * _nodes.Count), FewestSteps, MostSteps);
            var heat = Math.Max(Math.Sqrt(steps / MostSteps) * (0.15 + (0.35 * random.NextDouble())), 0.08);
            var (centre, size) = (_nodes[random.Next(_nodes.Count)], (int)(30 * Math.Pow(3, random.NextDouble())));
            var patch = Search(
                () => ForCost(centre, size, withSpare: random.Next(3)), new Effort((long)steps, heat), random,
                (_, done) => elapsed() < 1 ? done : 1);
            taken += patch.Count * steps;
        }
    }

    private Patch ForCost(int centre, int size, int withSpare) => Read(
        size >= _nodes.Count ? _nodes : new Neighbourhood(_tree, centre, int.MaxValue, size, withSpare).Members);

    private Patch ForServing(int centre, int size)
    {
        if (IsSmall || !_tree.Clusters.Network.IsMesh)
        {
            return Read(IsSmall ? _nodes : new ServingArea(_tree, centre, size, shared.HomeOf).Nodes, serves: true);
        }

        var around = new Neighbourhood(_tree, centre, int.MaxValue, size, withSpare: 3);
        return Read(around.Members.Concat(PatchReader.WaitingNear(_tree, centre, around)), serves: true);
    }

    private Patch Read(IEnumerable<int> nodes, bool serves = false) => PatchReader.Read(
        _tree,
        nodes,
        serves ? [.. nodes.Where(node => _tree.Waiting.IsEligible(node) && Census.Reached.Contains(node))] : [],
        node => shared.IsLimited ? shared.HomeOf(node) : -1,
        shared.Terms.MayUnserve);

    /// <summary>Rewires a patch, and offers the result to the tree.</summary>
    private Patch Search(Func<Patch> read, Effort effort, Random random, Func<Patch, double, double> progress)
    {
        var (patch, mostMoves) = shared.Locked(() =>
        {
            var taken = read();
            return (taken, shared.MovesAllowedAmong(taken.Nodes[..taken.Count]));
        });

        // Where moves are limited each has to save something, so that the first patches do not use them up.
        var within = effort with { MostMoves = mostMoves, MovePrice = shared.IsLimited && !IsSmall ? 0.2 : 0 };
        shared.Offer(Rewirer.Run(patch, within, random.Next(), done => progress(patch, done)));
        return patch;
    }
}
