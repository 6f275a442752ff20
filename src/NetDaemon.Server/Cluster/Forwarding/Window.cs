namespace NetDaemon.Server.Cluster.Forwarding;

/// <summary>Counts the bytes in a buffer, so that whoever fills it can wait while it is full. For any thread.</summary>
internal sealed class Window(long limit)
{
    private readonly Lock _lock = new();
    private TaskCompletionSource? _full;
    private long _bytes;

    public Task NotFull => _full?.Task ?? Task.CompletedTask;

    public void Add(long bytes)
    {
        lock (_lock)
        {
            if ((_bytes += bytes) > limit)
            {
                _full ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            }
            else if (_full is not null)
            {
                _full.SetResult();
                _full = null;
            }
        }
    }
}
