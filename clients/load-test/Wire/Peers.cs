namespace NetDaemon.LoadTest.Wire;

/// <summary>The connections to one server, each of which carries up to a hundred streams.</summary>
internal sealed class Peers(Func<Peer> connect) : IDisposable
{
    private const int StreamsOnConnection = 100;

    private readonly List<Peer> _all = [];
    private int _streams;

    /// <summary>A connection that is shared with no stream of <see cref="ForStream"/>.</summary>
    public Peer Own()
    {
        _all.Insert(0, connect());
        return _all[0];
    }

    public Peer ForStream()
    {
        if (_streams++ % StreamsOnConnection == 0)
        {
            _all.Add(connect());
        }

        return _all[^1];
    }

    public void Dispose() => _all.ForEach(peer => peer.Dispose());
}
