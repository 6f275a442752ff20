using NetDaemon.V1;

namespace NetDaemon.Server.Agents;

/// <summary>Where the agents of one planned move wait for each other. For any thread, with one that leads.</summary>
internal sealed class Turns
{
    private readonly Lock _lock = new();
    private readonly Dictionary<string, uint> _done = [];
    private readonly Dictionary<string, List<string>> _owed = [];
    private readonly TaskCompletionSource _ended = NewSignal();
    private TaskCompletionSource _stepBegun = NewSignal();
    private TaskCompletionSource _stepDone = NewSignal();
    private uint _step;

    public Task Ended => _ended.Task;

    /// <summary>Notes that a node has taken a step, and waits for its next.</summary>
    public async Task<AwaitTurnResponse> AwaitAsync(string node, uint done, CancellationToken cancellation)
    {
        Note(node, done);
        while (true)
        {
            Task next;
            lock (_lock)
            {
                if (Ended.IsCompleted)
                {
                    return new AwaitTurnResponse();
                }

                if (_owed.TryGetValue(node, out var trees))
                {
                    return new AwaitTurnResponse { Step = _step, Trees = { trees } };
                }

                next = _stepBegun.Task;
            }

            await next.WaitAsync(cancellation);
        }
    }

    /// <summary>Nobody waits for this node any more.</summary>
    public void Excuse(string node) => Note(node, uint.MaxValue);

    /// <summary>Gives some nodes their turn, and waits until they have taken it.</summary>
    /// <returns>Those that are late, who are excused from then on.</returns>
    public async Task<List<string>> LeadAsync(
        uint step, IEnumerable<(string Node, List<string> Trees)> turns, TimeSpan patience, TimeProvider time)
    {
        Task done;
        lock (_lock)
        {
            foreach (var (node, trees) in turns)
            {
                if (!_done.TryGetValue(node, out var last) || last < step)
                {
                    _owed[node] = trees;
                }
            }

            (_step, _stepDone) = (step, NewSignal());
            done = _owed.Count == 0 ? Task.CompletedTask : _stepDone.Task.WaitAsync(patience, time);
            Wake();
        }

        await done.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        lock (_lock)
        {
            List<string> late = [.. _owed.Keys];
            late.ForEach(Excuse);
            return late;
        }
    }

    public void End()
    {
        lock (_lock)
        {
            _ended.SetResult();
            Wake();
        }
    }

    private static TaskCompletionSource NewSignal() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private void Note(string node, uint done)
    {
        lock (_lock)
        {
            _done[node] = Math.Max(done, _done.GetValueOrDefault(node));
            if (done >= _step && _owed.Remove(node) && _owed.Count == 0)
            {
                _stepDone.SetResult();
            }
        }
    }

    private void Wake()
    {
        _stepBegun.SetResult();
        _stepBegun = NewSignal();
    }
}
