namespace NetDaemon.Algorithms.Steiner;

/// <summary>
/// Simulated annealing over the moves of a <see cref="LocalSearch"/>. The temperature is steered so that a falling
/// share of the moves goes uphill, which needs no knowledge of the weights' scale.
/// </summary>
internal sealed class Annealing
{
    private const int MovesAtOnce = 16;
    private const double FirstUphillShare = 0.01;
    private const double LastUphillShare = 0.001;

    // As a share of a full rise.
    private const double FirstTemperature = 0.15;

    // How much cooler one full rise makes it.
    private const double Steering = 0.02;

    private readonly LocalSearch _search;
    private readonly WorkingTree _tree;
    private readonly Random _random;
    private readonly double _hottest;

    // The median weight of the tree's edges. A smaller rise counts as only a part of a move uphill.
    private readonly double _fullRise;
    private SteinerTree _best;
    private double _temperature;

    // A tree that is better than the best is copied only when the search is about to leave it.
    private bool _isAtBest;

    public Annealing(LocalSearch search, SteinerTree start, Random random)
    {
        (_search, _tree, _random, _best, _hottest) = (search, search.Tree, random, start, start.Weight);
        _tree.Load(start);
        var weights = start.Edges.Select(edge => _tree.Problem.Weights[edge]).Where(weight => weight > 0).ToList();
        weights.Sort();
        _fullRise = weights.Count == 0 ? 1 : weights[weights.Count / 2];
        _temperature = FirstTemperature * _fullRise;
    }

    public SteinerTree Best
    {
        get
        {
            SaveBest();
            return _best;
        }
    }

    /// <summary>Makes a few moves.</summary>
    /// <param name="progress">Runs from 0 to 1 over the whole annealing.</param>
    public void Advance(double progress)
    {
        var uphillShare = FirstUphillShare * Math.Pow(LastUphillShare / FirstUphillShare, progress);
        for (var move = 0; move < MovesAtOnce; move++)
        {
            var change = Steering * (uphillShare - Math.Min(Step() / _fullRise, 1));
            _temperature = Math.Min(_temperature * (1 + change), _hottest);
        }
    }

    /// <summary>Gives how far it went uphill.</summary>
    private double Step()
    {
        var before = _tree.Now;
        var allowance = -_temperature * Math.Log(1 - _random.NextDouble());
        var isMade = _search.TryRandomMove(_random, before.Weight + allowance);
        var isUphill = isMade && SteinerTree.IsLess(before.Weight, _tree.Weight);
        if (isMade && !(isUphill && _isAtBest))
        {
            _tree.Keep();
            _isAtBest |= SteinerTree.IsLess(_tree.Weight, _best.Weight);
            return isUphill ? _tree.Weight - before.Weight : 0;
        }

        _tree.Undo(before);
        if (isUphill)
        {
            SaveBest();
        }

        return 0;
    }

    private void SaveBest()
    {
        if (_isAtBest)
        {
            // Loading clears the rounding that the running weight has gathered.
            var tree = _tree.ToTree();
            _tree.Load(tree);
            (_best, _isAtBest) = (tree.Weight < _best.Weight ? tree : _best, false);
        }
    }
}
