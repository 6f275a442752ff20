using System.Diagnostics;
using Etcdserverpb;
using Google.Protobuf;

namespace NetDaemon.Storage.Etcd;

/// <summary>
/// Sends the transactions that wait as one, nested, so that one round of consensus serves many networks while each
/// keeps its own conditions. Every put but a member's goes through here, and moves the clock. For any thread.
/// </summary>
internal sealed class GroupCommitter(EtcdClient etcd, Keys keys)
{
    /// <summary>The most data that one transaction carries.</summary>
    public const int ValueBytes = 512 << 10;

    // etcd takes 1.5 MiB, and 128 operations, counting a group's and those of one transaction within it.
    private const int GroupBytes = 1280 << 10;
    private const int GroupSize = 100;
    private const int MostUnderWay = 3;

    private readonly Lock _lock = new();
    private readonly Queue<Waiting> _waiting = [];
    private int _underWay;
    private long _bytes;

    /// <summary>How much has been sent so far.</summary>
    public long Bytes => Interlocked.Read(ref _bytes);

    /// <summary>Why the last request failed; null if it did not.</summary>
    public string? Trouble { get; private set; }

    /// <summary>What etcd said when it was full, until it takes a request again.</summary>
    public string? NoSpace { get; private set; }

    /// <summary>
    /// It may run twice, so the caller has to tell its own success from the failure branch. After a
    /// <see cref="JournalException"/> it may yet run.
    /// </summary>
    /// <param name="subjects">
    /// What it reads and writes. Two that share a subject go separately, since etcd tests all conditions first.
    /// </param>
    public Task<TxnResponse> CommitAsync(TxnRequest transaction, params string[] subjects)
    {
        var waiting = new Waiting(transaction, subjects, transaction.CalculateSize(), Stopwatch.GetTimestamp());
        lock (_lock)
        {
            _waiting.Enqueue(waiting);
            if (_underWay == MostUnderWay)
            {
                return waiting.Done.Task;
            }

            _underWay++;
        }

        _ = SendAsync();
        return waiting.Done.Task;
    }

    private async Task SendAsync()
    {
        while (TakeGroup() is { Count: > 0 } group)
        {
            var request = new TxnRequest
            {
                Success =
                {
                    group.Select(waiting => new RequestOp { RequestTxn = waiting.Transaction }),
                    Ops.Put(keys.Clock, ByteString.Empty),
                },
            };
            try
            {
                var answers = (await etcd.TxnAsync(request, group[0].Since)).Responses;
                Trouble = NoSpace = null;
                for (var index = 0; index < group.Count; index++)
                {
                    group[index].Done.SetResult(answers[index].ResponseTxn);
                }
            }
            catch (Exception error)
            {
                (Trouble, NoSpace) = (error.Message, error.IsNoSpace() ? error.Message : NoSpace);
                group.ForEach(waiting => waiting.Done.TrySetException(error));
            }
        }
    }

    private List<Waiting> TakeGroup()
    {
        var (group, subjects, bytes) = (new List<Waiting>(), new HashSet<string>(), 0);
        lock (_lock)
        {
            while (_waiting.TryPeek(out var next) && (group.Count == 0
                || (group.Count < GroupSize && bytes + next.Bytes <= GroupBytes && !subjects.Overlaps(next.Subjects))))
            {
                group.Add(_waiting.Dequeue());
                subjects.UnionWith(next.Subjects);
                bytes += next.Bytes;
            }

            _underWay -= group.Count == 0 ? 1 : 0;
        }

        Interlocked.Add(ref _bytes, bytes);
        return group;
    }

    private sealed record Waiting(TxnRequest Transaction, string[] Subjects, int Bytes, long Since)
    {
        public TaskCompletionSource<TxnResponse> Done { get; } =
            new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
