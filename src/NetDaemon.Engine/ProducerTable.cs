using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Storage.V1;

namespace NetDaemon.Engine;

/// <summary>The last requests that each recent producer had applied, so that none is applied twice.</summary>
internal sealed class ProducerTable
{
    public const int RememberedRequests = 4096;
    public const int RememberedProducers = 2048;

    private readonly Dictionary<string, LinkedListNode<Applied>> _byName = [];
    private readonly LinkedList<Applied> _leastRecentFirst = [];

    /// <summary>The revision that a request made earlier, or null where it is new.</summary>
    public ulong? RevisionOf(string producer, ulong sequence)
    {
        if (_byName.GetValueOrDefault(producer)?.Value is not { Sequences: var sequences } applied
            || sequence > sequences[^1])
        {
            return null;
        }

        var oldest = Math.Max(sequences.Count - RememberedRequests, 0);
        if (sequences.Count >= RememberedRequests && sequence < sequences[oldest])
        {
            throw RejectedException.Because(StatusCode.OutOfRange, "sequence", sequence,
                $"is older than the last {RememberedRequests} applied for producer {RejectedException.Show(producer)}");
        }

        return sequences.BinarySearch(sequence) is >= 0 and var index
            ? applied.Revisions[index]
            : throw RejectedException.Because(StatusCode.Aborted, "sequence", sequence,
                $"was not applied, and producer {RejectedException.Show(producer)} has gone on to {sequences[^1]}");
    }

    public void Record(string producer, ulong sequence, ulong revision)
    {
        if (_byName.TryGetValue(producer, out var entry))
        {
            _leastRecentFirst.Remove(entry);
        }
        else
        {
            _byName[producer] = entry = new LinkedListNode<Applied>(new Applied(producer, [], []));
        }

        _leastRecentFirst.AddLast(entry);
        entry.Value.Add(sequence, revision);
        if (_byName.Count > RememberedProducers)
        {
            _byName.Remove(_leastRecentFirst.First!.Value.Name);
            _leastRecentFirst.RemoveFirst();
        }
    }

    public List<Producer> Export() => [.. _leastRecentFirst.Select(applied => new Producer
    {
        Name = applied.Name,
        Sequences = { applied.Sequences.TakeLast(RememberedRequests) },
        Revisions = { applied.Revisions.TakeLast(RememberedRequests) },
    })];

    public void Import(Producer producer)
    {
        foreach (var (sequence, revision) in producer.Sequences.Zip(producer.Revisions))
        {
            Record(producer.Name, sequence, revision);
        }
    }

    private sealed record Applied(string Name, List<ulong> Sequences, List<ulong> Revisions)
    {
        public void Add(ulong sequence, ulong revision)
        {
            // Forgetting in bulk keeps each request's share of the copying constant.
            if (Sequences.Count == 2 * RememberedRequests)
            {
                Sequences.RemoveRange(0, RememberedRequests);
                Revisions.RemoveRange(0, RememberedRequests);
            }

            Sequences.Add(sequence);
            Revisions.Add(revision);
        }
    }
}
