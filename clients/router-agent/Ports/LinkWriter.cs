using System.Collections.Concurrent;
using NetDaemon.Agent.Common;
using NetDaemon.Agent.Model;
using NetDaemon.Client;
using NetDaemon.V1;

namespace NetDaemon.Agent.Ports;

/// <summary>Fails and restores a node's links under its agent's cause. For any thread.</summary>
internal sealed class LinkWriter(string node, Func<Writer> newWriter, Troubles troubles, Action<string> log)
{
    private readonly string _cause = CauseNames.OfAgent(node);
    private readonly TaskCompletionSource _hasHeard = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ConcurrentDictionary<string, bool> _heldUnnamed = [];
    private readonly Lock _lock = new();
    private Writer? _writer;
    private volatile bool _daemonKnowsCauses;

    /// <summary>Nothing is reported before the watch has shown what the daemon knows.</summary>
    public void Hear(bool daemonKnowsCauses)
    {
        _daemonKnowsCauses = daemonKnowsCauses;
        _hasHeard.TrySetResult();
    }

    /// <summary>Whether one of a port's links is held down by this agent.</summary>
    public bool Holds(Port port, Link link) => link.Causes.Contains(_cause)
        || (_heldUnnamed.GetValueOrDefault(port.Interface) && link.Causes.Contains(""));

    /// <summary>Gives the revision, or null where the daemon refuses.</summary>
    public async Task<ulong?> ReportAsync(Port port, bool up)
    {
        var subject = $"{port.Interface} is {(up ? "up" : "down")}";
        try
        {
            var answer = await SetAsync(port, up);
            troubles.Clear(subject);
            log(subject);
            return answer.Revision;
        }
        catch (RejectionException refusal)
        {
            troubles.Note(subject, $"the daemon refuses \"{subject}\": {refusal.Status.Detail}");

            // A link that the daemon does not know yet starts as up.
            return up && refusal is NotFoundException ? 0 : null;
        }
    }

    /// <summary>
    /// Release 0.2.0 knows no causes, and a daemon cluster refuses them until all of its daemons do. The cause without
    /// a name stands in meanwhile, and is lifted with the agent's own.
    /// </summary>
    private async Task<ApplyResponse> SetAsync(Port port, bool up)
    {
        await _hasHeard.Task;
        var link = port.LinkOf(node);
        var unnamed = up ? new Event { RestoreLink = link } : new Event { FailLink = link };
        var own = new Event(unnamed) { Cause = _cause };
        if (_daemonKnowsCauses)
        {
            try
            {
                var holdsUnnamed = _heldUnnamed.GetValueOrDefault(port.Interface);
                var answer = await ApplyAsync(up && holdsUnnamed ? [own, unnamed] : [own]);
                _heldUnnamed[port.Interface] = holdsUnnamed && !up;
                return answer;
            }
            catch (FailedPreconditionException)
            {
                // The cluster is being upgraded.
            }
        }

        var standIn = await ApplyAsync([unnamed]);
        _heldUnnamed[port.Interface] = !up;
        return standIn;
    }

    private async Task<ApplyResponse> ApplyAsync(Event[] changes)
    {
        var writer = WorkingWriter();
        try
        {
            return await writer.ApplyAsync(changes);
        }
        catch (RejectionException) when (writer.HasFailed)
        {
            // An idle stream may have lost its right long ago, with a token that has been replaced since.
            return await WorkingWriter().ApplyAsync(changes);
        }
    }

    /// <summary>A writer whose stream was refused, for its token or a limit, fails for good.</summary>
    private Writer WorkingWriter()
    {
        lock (_lock)
        {
            if (_writer is null or { HasFailed: true })
            {
                _ = _writer?.DisposeAsync().AsTask();
                _writer = newWriter();
            }

            return _writer;
        }
    }
}
