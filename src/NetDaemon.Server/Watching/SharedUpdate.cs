namespace NetDaemon.Server.Watching;

/// <summary>An update that gives the same parts each time that it is encoded. One thread at a time.</summary>
internal sealed class UpdateSource(ulong revision, IEnumerable<ReadOnlyMemory<byte>> parts)
{
    public ulong Revision => revision;

    public IEnumerable<ReadOnlyMemory<byte>> Parts => parts;
}

/// <summary>
/// One encoding of a large update. A part is made when the fastest reader asks for it, and kept for the others until it
/// is dropped. Its state is under the lock of its <see cref="SharedUpdates"/>.
/// </summary>
internal sealed class SharedUpdate(SharedUpdates owner, object key, Task<UpdateSource> source)
{
    // Null stands for a part that was dropped, and a task of null for the end.
    private readonly List<Task<byte[]?>?> _parts = [];
    private IEnumerator<ReadOnlyMemory<byte>>? _encoder;
    private int _dropped;

    public object Key => key;

    public Task<UpdateSource> Source => source;

    public int Readers { get; set; }

    /// <summary>The bytes of the parts that could be dropped: all that are kept but the latest.</summary>
    public long Bytes { get; private set; }

    /// <summary>Null after the last part, and where it was dropped. It is called once the source is there.</summary>
    public async Task<(byte[]? Part, bool IsDropped)> ReadAsync(int index, CancellationToken cancellation)
    {
        while (true)
        {
            var (making, made) = Toward(index);
            if (making is null)
            {
                return (null, true);
            }

            var part = await making.WaitAsync(cancellation);
            if (made == index)
            {
                return (part, false);
            }
        }
    }

    /// <returns>Its bytes.</returns>
    public int DropOldest()
    {
        var bytes = _parts[_dropped]!.Result!.Length;
        (_parts[_dropped++], Bytes) = (null, Bytes - bytes);
        return bytes;
    }

    /// <summary>The part that is wanted, or the next to be made on the way there.</summary>
    private (Task<byte[]?>? Making, int Index) Toward(int index)
    {
        lock (owner.Lock)
        {
            if (index >= _parts.Count && _parts is [] or [.., { IsCompletedSuccessfully: true }])
            {
                var bytes = _parts.LastOrDefault()?.Result?.Length ?? 0;
                _parts.Add(EncodingThreads.Run(MakeNext));
                Bytes += bytes;
                owner.Count(this, bytes);
            }

            index = Math.Min(index, _parts.Count - 1);
            return (_parts[index], index);
        }
    }

    private byte[]? MakeNext()
    {
        // Another encoding may be reading the same fork.
        var from = source.Result;
        lock (from)
        {
            _encoder ??= from.Parts.GetEnumerator();
            return _encoder.MoveNext() ? _encoder.Current.ToArray() : null;
        }
    }
}
