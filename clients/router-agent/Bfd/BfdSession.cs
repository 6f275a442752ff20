using NetDaemon.Agent.Model;

namespace NetDaemon.Agent.Bfd;

/// <summary>What a session says of its link. Only one that has been up can say that the link is dead.</summary>
internal enum BfdVerdict
{
    /// <summary>The session has not been up. The link may be dead, or the neighbour may not have started yet.</summary>
    Unknown,
    Alive,
    Dead,

    /// <summary>The neighbour has turned BFD off, which says nothing against the link.</summary>
    TurnedOff,
}

/// <summary>
/// One session of RFC 5880 in asynchronous mode, in the active role, without echo or authentication. It does no I/O,
/// and time comes in as an argument.
/// </summary>
internal sealed class BfdSession(BfdTimers timers, uint discriminator, Random random)
{
    private static readonly TimeSpan SlowInterval = TimeSpan.FromSeconds(1);

    private BfdDiagnostic _diagnostic;
    private BfdPacket? _remote;
    private TimeSpan _expiry = TimeSpan.MaxValue;
    private TimeSpan _lastSent;
    private double _jitter;
    private bool _hasNews = true;
    private bool _isPolling;
    private bool _owesFinal;

    public BfdState State { get; private set; } = BfdState.Down;

    public BfdVerdict Verdict { get; private set; }

    /// <summary>When <see cref="Advance"/> next has something to do.</summary>
    public TimeSpan NextDue => NextSending < _expiry ? NextSending : _expiry;

    private TimeSpan DesiredMinTx => State == BfdState.Up ? timers.Interval : Longer(timers.Interval, SlowInterval);

    private TimeSpan NextSending =>
        _owesFinal || _hasNews ? TimeSpan.Zero
        : RemoteWantsQuiet ? TimeSpan.MaxValue
        : _lastSent + (Longer(DesiredMinTx, _remote?.RequiredMinRx ?? TimeSpan.Zero) * _jitter);

    private bool RemoteWantsQuiet => _remote is not null && (_remote.RequiredMinRx == TimeSpan.Zero
        || (_remote.Flags.HasFlag(BfdFlags.Demand) && _remote.State == BfdState.Up && State == BfdState.Up
            && !_isPolling));

    /// <summary>Section 6.8.6.</summary>
    /// <param name="isFromNeighbour">Whether it has the neighbour's address, which is all that a first one has.</param>
    public void Receive(BfdPacket packet, bool isFromNeighbour, TimeSpan now)
    {
        if (State == BfdState.AdminDown
            || (packet.YourDiscriminator == 0 ? !isFromNeighbour : packet.YourDiscriminator != discriminator))
        {
            return;
        }

        _remote = packet;
        _expiry = now + (packet.Multiplier * Longer(timers.Interval, packet.DesiredMinTx));
        _isPolling &= !packet.Flags.HasFlag(BfdFlags.Final);
        _owesFinal |= packet.Flags.HasFlag(BfdFlags.Poll);
        switch (State, packet.State)
        {
            case (not BfdState.Down, BfdState.AdminDown) or (BfdState.Up, BfdState.Down):
                Become(BfdState.Down, BfdDiagnostic.NeighbourSignalledDown);
                break;
            case (BfdState.Down, BfdState.Down):
                Become(BfdState.Init, _diagnostic);
                break;
            case (BfdState.Down, BfdState.Init) or (BfdState.Init, BfdState.Init or BfdState.Up):
                Become(BfdState.Up, BfdDiagnostic.None);
                break;
        }

        Verdict = packet.State == BfdState.AdminDown ? BfdVerdict.TurnedOff : Verdict;
    }

    /// <summary>Lets the time pass, and gives the packet that is due, if any.</summary>
    public BfdPacket? Advance(TimeSpan now)
    {
        if (now >= _expiry)
        {
            (_remote, _expiry) = (null, TimeSpan.MaxValue);
            if (State is BfdState.Init or BfdState.Up)
            {
                Become(BfdState.Down, BfdDiagnostic.DetectionTimeExpired);
            }
        }

        if (now < NextSending)
        {
            return null;
        }

        // No packet has both flags, and an answer to a poll stands outside the schedule.
        var flags = _owesFinal ? BfdFlags.Final : _isPolling ? BfdFlags.Poll : BfdFlags.None;
        if (!_owesFinal)
        {
            var spread = timers.Multiplier == 1 ? 0.15 : 0.25;
            (_lastSent, _jitter, _hasNews) = (now, 0.75 + (spread * random.NextDouble()), false);
        }

        _owesFinal = false;
        var yours = _remote?.MyDiscriminator ?? 0;
        return new(State, _diagnostic, flags, timers.Multiplier, discriminator, yours, DesiredMinTx, timers.Interval);
    }

    /// <summary>Makes a packet due that tells the neighbour that the silence to come is no failure.</summary>
    public void TurnOff() => Become(BfdState.AdminDown, BfdDiagnostic.AdministrativelyDown);

    private static TimeSpan Longer(TimeSpan one, TimeSpan other) => one > other ? one : other;

    private void Become(BfdState state, BfdDiagnostic diagnostic)
    {
        Verdict = state == BfdState.Up ? BfdVerdict.Alive
            : state == BfdState.Down && State == BfdState.Up ? BfdVerdict.Dead
            : Verdict;
        (State, _diagnostic, _hasNews) = (state, diagnostic, true);

        // A session that comes up leaves the slow interval, and the neighbour has to confirm that.
        _isPolling = state == BfdState.Up && timers.Interval < SlowInterval;
    }
}
