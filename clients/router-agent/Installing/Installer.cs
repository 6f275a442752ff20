using System.Diagnostics;
using NetDaemon.Agent.Common;
using NetDaemon.Agent.Model;
using NetDaemon.Client;
using NetDaemon.V1;

namespace NetDaemon.Agent.Installing;

/// <summary>Keeps the device at what the schedule says, and knows how far it has got. For any thread.</summary>
internal sealed class Installer(IForwarder forwarder, string node, RouterConfig config, Action<string> log)
{
    private readonly Lock _lock = new();
    private readonly Schedule _schedule = new(node, forwarder.MovesInSteps);
    private RouterConfig _config = config;
    private IReadOnlyCollection<string> _followed = [];
    private Cursor? _latest;
    private Cursor? _installed;
    private string? _failure;
    private SortedSet<string> _warnings = [];

    public Move? NextMove
    {
        get
        {
            lock (_lock)
            {
                return _schedule.NextMove;
            }
        }
    }

    /// <summary>The last revision of which no move is still to be made.</summary>
    private Cursor Reached =>
        _schedule.NextMove?.Cursor is { } moving ? new(moving) { Revision = moving.Revision - 1 } : _latest!;

    /// <summary>Null before the first snapshot.</summary>
    public ReportRequest? Report()
    {
        lock (_lock)
        {
            return _latest is null ? null : new ReportRequest
            {
                Trees = { _followed },
                Installed = _installed,
                Failure = _failure is null ? null : new() { Revision = Reached.Revision, Message = _failure },
                Warnings = { _warnings },
                TakesTurns = forwarder.MovesInSteps,
                Kinds = { TreeTraits.All.Select(traits => traits.Field) },
            };
        }
    }

    /// <param name="followed">The trees that the watch asked for.</param>
    public void Advance(
        Update update,
        Cursor cursor,
        IReadOnlyDictionary<string, MirroredTree> trees,
        IReadOnlyCollection<string> followed)
    {
        lock (_lock)
        {
            var started = Stopwatch.GetTimestamp();
            (_latest, _followed) = (cursor, followed);
            if (_schedule.Take(update, cursor, trees))
            {
                Install(mend: false);
                LogInstalled(cursor, started);
            }

            _installed = _failure is null ? Reached : _installed;
        }
    }

    /// <summary>Installs a stage of a move, and says whether any of these trees needs an overlap.</summary>
    /// <param name="trees">Null for all of the move's.</param>
    public bool Reach(Move move, IEnumerable<string>? trees, Func<Handover, Flow?> stage)
    {
        lock (_lock)
        {
            _schedule.Reach(move, trees ?? move.Trees.Keys, stage);
            Install(mend: false);
            return trees?.Any(tree => move.Trees.GetValueOrDefault(tree)?.NeedsOverlap == true) == true;
        }
    }

    public void Finish(Move move)
    {
        lock (_lock)
        {
            var started = Stopwatch.GetTimestamp();
            _schedule.Finish(move);
            Install(mend: false);
            LogInstalled(move.Cursor, started);
        }
    }

    /// <summary>For an agent that ends: a stage of a move is not fit to stay.</summary>
    public void FinishAll()
    {
        lock (_lock)
        {
            if (_schedule.FinishAll())
            {
                Install(mend: false);
            }
        }
    }

    /// <summary>Installs the trees again, and says whether that has changed the report.</summary>
    /// <param name="config">Null to keep the configuration.</param>
    public bool Mend(RouterConfig? config = null)
    {
        lock (_lock)
        {
            var (started, failure, warnings) = (Stopwatch.GetTimestamp(), _failure, _warnings);
            _config = config ?? _config;
            if (_latest is not null)
            {
                Install(mend: true);
            }

            if (failure is not null)
            {
                LogInstalled(Reached, started);
            }

            return _failure != failure || !_warnings.SetEquals(warnings);
        }
    }

    private void Install(bool mend)
    {
        var outcome = forwarder.Install(new Plan(_latest!.Revision, _config, _schedule.Trees, _schedule.Flows), mend);
        foreach (var tree in _schedule.UnknownTrees)
        {
            outcome.Failures.Add($"tree {tree} is of a kind that this agent does not know; upgrade the agent");
        }

        var failure = outcome.Failures switch
        {
            [] => null,
            [var only] => ReportLine.Of(only),
            var all => $"{ReportLine.Of(all.Min(StringComparer.Ordinal)!)} (and {all.Count - 1} more)",
        };
        if (failure is not null && failure != _failure)
        {
            log($"cannot install all of revision {_latest.Revision}: {failure}");
        }

        foreach (var warning in outcome.Warnings.Except(_warnings))
        {
            log(warning);
        }

        (_failure, _warnings, _installed) = (failure, outcome.Warnings, failure is null ? Reached : _installed);
    }

    private void LogInstalled(Cursor cursor, long started)
    {
        if (_failure is null)
        {
            var took = Stopwatch.GetElapsedTime(started);
            log($"installed revision {cursor.Revision} in {took.TotalMilliseconds:0.00} ms");
        }
    }
}
