using System.Diagnostics;
using NetDaemon.Agent.Model;
using NetDaemon.V1;

namespace NetDaemon.Agent;

/// <summary>Keeps the device at the latest plan, and knows how far it has got. For any thread.</summary>
internal sealed class Installer(IForwarder forwarder, Action<string> log)
{
    // At four bytes for a character, this still fits a report.
    private const int LongestMessage = 256;

    private readonly Lock _lock = new();
    private Plan? _plan;
    private Cursor? _wanted;
    private Cursor? _installed;
    private string? _failure;

    /// <summary>Null before the first snapshot.</summary>
    public ReportRequest? Report()
    {
        lock (_lock)
        {
            return _wanted is null ? null : new ReportRequest
            {
                Installed = _installed,
                Failure =
                    _failure is null ? null : new InstallFailure { Revision = _wanted.Revision, Message = _failure },
            };
        }
    }

    /// <param name="plan">Null where only the cursor has moved.</param>
    public void Advance(Cursor cursor, Plan? plan)
    {
        lock (_lock)
        {
            (_wanted, _plan) = (cursor, plan ?? _plan);
            if (plan is not null)
            {
                Install(isNew: true);
            }

            _installed = _failure is null ? cursor : _installed;
        }
    }

    /// <summary>Installs the plan again, and says whether that has changed the report.</summary>
    public bool Mend()
    {
        lock (_lock)
        {
            var before = _failure;
            if (_plan is not null)
            {
                Install(isNew: before is not null);
            }

            return _failure != before;
        }
    }

    private void Install(bool isNew)
    {
        try
        {
            var started = Stopwatch.GetTimestamp();
            forwarder.Install(_plan!);
            if (_plan!.UnknownTrees is [var tree, ..])
            {
                // The other trees are installed all the same, so that one new tree does not stop their traffic.
                throw new AgentException($"tree {tree} is of a kind that this agent does not know; upgrade the agent");
            }

            (_installed, _failure) = (_wanted, null);
            if (isNew)
            {
                var took = Stopwatch.GetElapsedTime(started);
                log($"installed revision {_plan.Revision} in {took.TotalMilliseconds:0.00} ms");
            }
        }
        catch (AgentException error)
        {
            var message = string.Concat(error.Message.ReplaceLineEndings(" ").EnumerateRunes()
                .Where(rune => !System.Text.Rune.IsControl(rune)).Take(LongestMessage));
            if (message != _failure)
            {
                log($"cannot install revision {_plan!.Revision}: {message}");
            }

            _failure = message;
        }
    }
}
