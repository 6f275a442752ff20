using NetDaemon.Algorithms.Capacitated.Improving.Recombining;
using NetDaemon.Algorithms.Capacitated.Improving.Regions;
using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Improving;

/// <summary>
/// The settings of one run of <see cref="Annealing"/>. Temperatures and prices are multiples of the cost of the
/// region's typical link.
/// </summary>
/// <param name="MovePrice">What a move has to save.</param>
/// <param name="AllowsOverload">
/// Whether the search may pass through groups over the capacity, at a price, where demands differ.
/// </param>
internal sealed record Schedule(
    long Steps, double FirstTemperature, double LastTemperature, int MostMoves, double MovePrice,
    bool AllowsOverload = false);

/// <summary>
/// Simulated annealing over ruin-and-recreate steps, in the manner of Christiaens and Vanden Berghe's search for
/// vehicle routes. It serves as many terminals as it can, and then lowers the cost. A heuristic; seeded, and counted
/// in steps.
/// </summary>
internal sealed class Annealing
{
    private const int StepsInRound = 40;

    private readonly Region _region;
    private readonly Schedule _schedule;
    private readonly Random _random;
    private readonly GroupTrees _trees;
    private readonly Partition _partition;
    private readonly RuinAndRecreate _stepper;
    private readonly double _typicalLink;
    private readonly double _movePrice;
    private readonly int[] _bestParents;
    private readonly Tally _first;
    private Tally _current;
    private Tally _best;

    public Annealing(Region region, Schedule schedule, Random random)
    {
        (_region, _schedule, _random, _bestParents) = (region, schedule, random, new int[region.Count]);
        _typicalLink = region.TypicalLink;
        _movePrice = schedule.MovePrice * _typicalLink;
        _trees = new GroupTrees(region, _movePrice);
        _partition = new Partition(region, _trees);
        _stepper = new RuinAndRecreate(region, _trees, _partition, random);
        _first = _current = _best = _partition.Tally();
        if (schedule.AllowsOverload && region.Demands[..region.FirstTrunk].Distinct().Count() > 1)
        {
            var demand = region.Demands[..region.FirstTrunk].Sum();
            _stepper.OverloadPrice = 2 * Math.Max(_first.Cost, _typicalLink) / Math.Max(demand, 1);
        }
    }

    /// <summary>Collects the clusters that the search visits.</summary>
    public ClusterPool? Pool { get; init; }

    /// <summary>
    /// Starts from a recombination of the pooled clusters, if that is better. The region must have no waiting node.
    /// </summary>
    public void Recombine(Func<bool> hasTime)
    {
        var incumbent = _partition.Groups.ConvertAll(group => new Column(group));
        if (new Recombination(_region, _trees, Pool!).Run(incumbent, hasTime) is { } columns)
        {
            _stepper.Regroup(columns);
            Accept(_partition.Tally());
        }
    }

    /// <summary>Gives each movable or newly served node's uplink; null where it found nothing better.</summary>
    /// <param name="progress">
    /// Turns the share of the steps that are done into the share of the run that is over. The run ends at 1.
    /// </param>
    public List<(int Node, Hop Uplink)>? Run(Func<double, double> progress)
    {
        for (var steps = 0L;
            _region.FirstTrunk > 0 && progress((double)steps / _schedule.Steps) is < 1 and var done;
            steps += StepsInRound)
        {
            var cooling = Math.Pow(_schedule.LastTemperature / _schedule.FirstTemperature, done);
            var temperature = _typicalLink * _schedule.FirstTemperature * cooling;
            var feasible = 0;
            for (var step = 0; step < StepsInRound; step++)
            {
                Step(temperature);
                feasible += _current.Overload == 0 ? 1 : 0;
            }

            // The best packings lie at the edge of the capacity, so the price keeps the search on both sides of it.
            _stepper.OverloadPrice *= feasible < StepsInRound / 10 ? 1.03 : 1 / 1.03;
        }

        var placed = Enumerable.Range(0, _region.FirstTrunk).Where(terminal => _bestParents[terminal] != -2);
        return _best == _first ? null : [.. placed.Select(terminal => (_region.Nodes[terminal], BestUplink(terminal)))];

        Hop BestUplink(int terminal) =>
            _bestParents[terminal] < 0 ? _region.Uplinks[terminal] : _region.HopOf(terminal, _bestParents[terminal]);
    }

    private void Step(double temperature)
    {
        var centre = _random.Next(_region.FirstTrunk);
        var isValid = _stepper.TryStep(centre);
        var next = _partition.Tally();
        for (var index = 0; Pool is not null && index < _partition.Touched.Count; index++)
        {
            // A step that is refused may still have made a good cluster.
            if (_partition.Groups[_partition.Touched[index]] is var group && group.Load <= _region.Capacity)
            {
                Pool.Add(group);
            }
        }

        if (!isValid || !double.IsFinite(next.Cost) || next.Moves > _schedule.MostMoves || next.Served < _current.Served
            || (next.Served == _current.Served
                && Score(next) > Score(_current) - (temperature * Math.Log(1 - _random.NextDouble())))
            || (next.Served > _current.Served && next.Overload > 0))
        {
            _partition.Undo();
            return;
        }

        Accept(next);
    }

    private void Accept(Tally next)
    {
        _partition.Keep();
        _current = next;
        if (next.Overload == 0 && (next.Served > _best.Served || Score(next) < Score(_best) - (1e-9 * _typicalLink)))
        {
            _best = next;
            _partition.WriteParents(_bestParents);
        }
    }

    private double Score(Tally tally) =>
        tally.Cost + (tally.Moves * _movePrice) + (tally.Overload > 0 ? tally.Overload * _stepper.OverloadPrice : 0);
}
