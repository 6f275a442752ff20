using NetDaemon.Storage;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Cluster;

/// <summary>
/// Whether this daemon follows a network, owns it, or cannot read it. It takes up each tenure at most once. To write
/// again it needs a new one, which fences off whatever of the old one is still on its way to etcd. Changes are for
/// whoever holds the network's turn, and reading is for any thread.
/// </summary>
internal sealed class Ownership(string self, TimeProvider time)
{
    private static readonly TimeSpan PauseWithoutEtcd = TimeSpan.FromSeconds(0.1);

    private volatile State _state = new Following();
    private string? _usedTenure;

    /// <summary>The one that it writes under; null unless it owns the network.</summary>
    public string? Tenure => (_state as Owning)?.Tenure;

    /// <summary>Why it cannot read the network; null if it can.</summary>
    public JournalException? Trouble => (_state as Unreadable)?.Cause;

    /// <summary>Whether it is too early to try reading again.</summary>
    public bool IsPausing => _state is Unreadable(_, var since, var pause) && time.GetElapsedTime(since) < pause;

    public bool Holds(Owner named) => Tenure == named.Tenure;

    /// <summary>Whether etcd names this daemon under a tenure that it has not used.</summary>
    public bool IsOffered(Owner named) => named.Member == self && named.Tenure != _usedTenure;

    /// <summary>Whether etcd names this daemon under a tenure that it has given up.</summary>
    public bool NeedsNewTenure(Owner named) => named.Tenure == _usedTenure && Tenure is null;

    public void BecomeOwner(Owner named)
    {
        // In this order, no other thread takes the tenure for one that was given up.
        _state = _state is Following && IsOffered(named)
            ? new Owning(named.Tenure)
            : throw new InvalidOperationException("Only a follower can take up a tenure, and only a new one.");
        _usedTenure = named.Tenure;
    }

    public void BecomeFollower() => _state = new Following();

    /// <summary>Before it hands the network over: this tenure must not be taken up any more.</summary>
    public void Decline(Owner named) => _usedTenure = named.Tenure;

    /// <summary>A refusal is the network's own fault, and is tried ever more seldom. The lack of etcd is not.</summary>
    public void BecomeUnreadable(JournalException cause)
    {
        var doubled = 2 * ((_state as Unreadable)?.Pause.TotalSeconds ?? 0);
        var pause = cause.IsRefusal ? TimeSpan.FromSeconds(Math.Clamp(doubled, 0.5, 60)) : PauseWithoutEtcd;
        _state = new Unreadable(cause, time.GetTimestamp(), pause);
    }

    private abstract record State;

    private sealed record Following : State;

    private sealed record Owning(string Tenure) : State;

    private sealed record Unreadable(JournalException Cause, long Since, TimeSpan Pause) : State;
}
