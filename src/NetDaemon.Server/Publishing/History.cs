namespace NetDaemon.Server.Publishing;

/// <summary>A network's latest commits that are on disk, shared by all of its subscribers. For any thread.</summary>
internal sealed class History(long limit, HistoryBudget budget)
{
    private readonly Lock _lock = new();
    private readonly CommitRing _commits = new();
    private ulong _head;

    public long Bytes { get; private set; }

    /// <summary>The latest revision on disk.</summary>
    public ulong Head => Volatile.Read(ref _head);

    /// <summary>The oldest revision that a subscriber can go on from.</summary>
    public ulong Floor
    {
        get
        {
            lock (_lock)
            {
                return _head - (ulong)_commits.Count;
            }
        }
    }

    /// <summary>The last revision that the journal may let go, if it is to keep this history and a log.</summary>
    public ulong FloorOnDisk(int logRevisions) =>
        Math.Min(Floor, Math.Max(Head, (ulong)logRevisions) - (ulong)logRevisions);

    public void Append(IEnumerable<EncodedCommit> commits)
    {
        lock (_lock)
        {
            var before = Bytes;
            foreach (var commit in commits)
            {
                _commits.Add(commit);
                Bytes += commit.Weight;
                Volatile.Write(ref _head, commit.Revision);
            }

            budget.Count(this, Bytes - before);
            ShrinkTo(limit);
        }

        budget.Enforce();
    }

    /// <summary>Moves on to a snapshot's revision where no kept commit leads there.</summary>
    public void SkipTo(ulong revision)
    {
        lock (_lock)
        {
            if (_head < revision)
            {
                ShrinkTo(0);
                Volatile.Write(ref _head, revision);
            }
        }
    }

    /// <summary>Adds commits after one revision and through another, up to about a size; false if not kept.</summary>
    public bool TryRead(ulong after, int mostBytes, List<EncodedCommit> commits, ulong through = ulong.MaxValue)
    {
        lock (_lock)
        {
            if (after > _head || _head - after > (ulong)_commits.Count)
            {
                return false;
            }

            var end = _commits.Count - (int)(_head - Math.Clamp(through, after, _head));
            for (var index = _commits.Count - (int)(_head - after); index < end && mostBytes > 0; index++)
            {
                commits.Add(_commits[index]);
                mostBytes -= commits[^1].Bytes.Count;
            }

            return true;
        }
    }

    public void ShrinkTo(long bytes)
    {
        lock (_lock)
        {
            var before = Bytes;
            while (Bytes > bytes)
            {
                Bytes -= _commits.RemoveOldest().Weight;
            }

            budget.Count(this, Bytes - before);
        }
    }
}
