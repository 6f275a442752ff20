using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace NetDaemon.Server.Watching;

/// <summary>
/// The few threads that encode and copy large updates, a part at a time and in the order of asking. On the thread pool,
/// a thousand subscribers' parts would stand in the queue ahead of every other call.
/// </summary>
internal sealed class EncodingThreads : TaskScheduler
{
    // What a step awaits goes on in the pool, so that no thread here waits for a subscriber.
    private static readonly TaskFactory Steps = new(
        CancellationToken.None,
        TaskCreationOptions.HideScheduler | TaskCreationOptions.RunContinuationsAsynchronously,
        TaskContinuationOptions.None,
        new EncodingThreads());

    private readonly BlockingCollection<Task> _waiting = [];

    private EncodingThreads()
    {
        // With two, one long step does not stop all others.
        for (var count = Math.Max(Environment.ProcessorCount / 2, 2); count > 0; count--)
        {
            new Thread(Work) { Name = "encoding", IsBackground = true }.UnsafeStart();
        }
    }

    public static Task<T> Run<T>(Func<T> step) => Steps.StartNew(step);

    protected override void QueueTask(Task task) => _waiting.Add(task);

    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => false;

    protected override IEnumerable<Task> GetScheduledTasks() => _waiting;

    private void Work()
    {
        while (true)
        {
            RunNext();
        }
    }

    /// <summary>A method of its own, so that an idle thread does not keep its last part alive.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void RunNext() => TryExecuteTask(_waiting.Take());
}
