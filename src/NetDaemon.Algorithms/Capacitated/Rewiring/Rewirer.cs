using NetDaemon.Algorithms.Capacitated.State;

namespace NetDaemon.Algorithms.Capacitated.Rewiring;

/// <summary>The settings of one run of a <see cref="Rewirer"/>.</summary>
/// <param name="Steps">For each terminal.</param>
/// <param name="Heat">The first temperature, as a multiple of the typical link.</param>
internal sealed record Effort(long Steps, double Heat)
{
    /// <summary>So hot that costs hardly count, and only serving and the rules do.</summary>
    public const double IgnoringCost = double.PositiveInfinity;

    public int MostMoves { get; init; } = int.MaxValue;

    /// <summary>What a move has to save, as a multiple of the typical link.</summary>
    public double MovePrice { get; init; }
}

/// <summary>
/// Simulated annealing on the links of a <see cref="Patch"/>. It passes through forests that break the rules, at the
/// prices of a <see cref="Tariff"/>, and keeps the best valid one: that which serves most, and then costs least. A
/// heuristic; seeded, and counted in steps.
/// </summary>
internal sealed class Rewirer
{
    private const double LastHeat = 0.05;
    private const int Rounds = 1000;
    private const int StepsForSample = 32;
    private const int MostSamplesForLook = 256;

    // Quantiles of the exponential distribution, which spare each step a logarithm.
    private static readonly double[] Allowances =
        [.. Enumerable.Range(0, 4096).Select(index => -Math.Log((index + 0.5) / 4096))];

    private readonly Patch _patch;
    private readonly Effort _effort;
    private readonly Wiring _wiring;
    private readonly Tariff _tariff;
    private readonly Proposer _proposer;
    private readonly int[] _bestUplinks;
    private (long Waiting, double Score) _best;
    private bool _hasGained;

    private Rewirer(Patch patch, Effort effort, int seed)
    {
        (_patch, _effort, _wiring) = (patch, effort, new Wiring(patch, effort.MostMoves));
        _tariff = new Tariff(patch, _wiring, effort.MovePrice * patch.TypicalLink);
        _proposer = new Proposer(patch, _wiring, seed);
        _bestUplinks = Array.ConvertAll(_wiring.Places, place => place.Uplink);
        _best = (_wiring.Waiting, _wiring.IsValid ? _tariff.Score : double.PositiveInfinity);
    }

    /// <summary>As <see cref="Patch.PlanOf"/>; null where it found nothing better.</summary>
    /// <param name="progress">
    /// Turns the share of the steps that are done into the share of the run that is over. The run ends at 1.
    /// </param>
    public static List<(int Node, Hop Uplink)>? Run(Patch patch, Effort effort, int seed, Func<double, double> progress)
    {
        if (patch.Links.Draws.Length == 0)
        {
            return null;
        }

        var search = new Rewirer(patch, effort, seed);
        search.Anneal(progress);
        return search._hasGained ? patch.PlanOf(search._bestUplinks) : null;
    }

    private void Anneal(Func<double, double> progress)
    {
        var first = Math.Min(_effort.Heat * _patch.TypicalLink, _tariff.WaitingPrice / 3);
        var last = Math.Min(LastHeat * _patch.TypicalLink, first);
        var length = Math.Max((double)_effort.Steps * _patch.Count, 1);

        // A round walks all terminals, so it is worth a few steps for each.
        var steps = Math.Max(length / Rounds, Math.Min(4.0 * _patch.Count, length / 20));
        var samples = (int)Math.Clamp(steps / StepsForSample, 1, MostSamplesForLook);
        _tariff.Open(Math.Max(1.5 * _patch.TypicalLink, 3 * first));
        for (var (taken, round) = (0L, 0); progress(taken / length) is < 1 and var done;)
        {
            // At the end it only descends.
            var temperature = done < 0.98 ? first * Math.Pow(last / first, done) : last / 10;
            if ((int)(done * Rounds) - round is > 0 and var rounds)
            {
                _tariff.Adapt(rounds, done, least: temperature);
                round += rounds;
            }

            for (var sample = 0; sample < samples; sample++, taken += StepsForSample)
            {
                Step(temperature);
                _tariff.Sample();
            }
        }
    }

    private void Step(double temperature)
    {
        var exchange = default(Exchange);
        for (var step = 0; step < StepsForSample; step++)
        {
            if (_proposer.TryDraw(ref exchange))
            {
                var allowance = temperature * Allowances[_proposer.Next(Allowances.Length)];
                if (_tariff.Quote(exchange, allowance) is < double.PositiveInfinity and var added)
                {
                    Try(exchange, allowance - added);
                }
            }
        }
    }

    private void Try(in Exchange exchange, double allowance)
    {
        var before = _patch.HasInnerRules ? _tariff.Inner : 0;
        _wiring.Apply(exchange);
        if (_patch.HasInnerRules && _tariff.Inner - before > allowance)
        {
            _wiring.Undo(exchange);
            return;
        }

        _wiring.Confirm(exchange);
        var isBetter = _wiring.Waiting < _best.Waiting
            || (_wiring.Waiting == _best.Waiting && _tariff.Score < _best.Score - (1e-7 * _patch.TypicalLink));
        if (isBetter && _wiring.IsValid)
        {
            (_best, _hasGained) = ((_wiring.Waiting, _tariff.Score), true);
            for (var terminal = 0; terminal < _bestUplinks.Length; terminal++)
            {
                _bestUplinks[terminal] = _wiring.Places[terminal].Uplink;
            }
        }
    }
}
