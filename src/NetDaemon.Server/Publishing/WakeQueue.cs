namespace NetDaemon.Server.Publishing;

/// <summary>
/// Lets woken subscribers run, a group at a time. A thousand work items of their own would stand in the thread pool's
/// queue ahead of the writer, and each would be a write to a socket that its neighbours could have shared.
/// </summary>
internal sealed class WakeQueue : IThreadPoolWorkItem
{
    private const int AtOnce = 64;

    // Kestrel's own work for the writes needs as many cores again.
    private static readonly int MostWorkers = Math.Max(Environment.ProcessorCount / 2, 1);

    private readonly Lock _lock = new();
    private readonly Queue<Subscription> _due = [];
    private int _workers;

    /// <summary>For any thread.</summary>
    public void Add(Subscription subscription)
    {
        lock (_lock)
        {
            _due.Enqueue(subscription);
            if (_workers >= MostWorkers || _due.Count <= _workers * AtOnce)
            {
                return;
            }

            _workers++;
        }

        ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: true);
    }

    void IThreadPoolWorkItem.Execute()
    {
        for (var resumed = 0; resumed < AtOnce; resumed++)
        {
            Subscription? next;
            lock (_lock)
            {
                if (!_due.TryDequeue(out next))
                {
                    _workers--;
                    return;
                }
            }

            next.Resume();
        }

        // To the back of the queue, behind whatever has come for the writer meanwhile.
        ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
    }
}
