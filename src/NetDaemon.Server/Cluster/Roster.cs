using NetDaemon.Server.Cluster.Forwarding;
using NetDaemon.Server.Networks;
using NetDaemon.Storage.Etcd;

namespace NetDaemon.Server.Cluster;

/// <summary>The cluster's members as they were last read, and how many networks each owns. For any thread.</summary>
internal sealed class Roster(string self, HostContext context) : IDisposable
{
    private readonly Lock _lock = new();
    private readonly Dictionary<string, int> _owned = [];
    private Dictionary<string, PeerChannel> _channels = [];
    private Dictionary<string, Peer> _members = [];

    /// <summary>Those that serve, or did until they began to leave. This daemon is one of them.</summary>
    public IEnumerable<Peer> Daemons => _members.Values.Where(peer => peer.Member.Address.Length > 0);

    /// <summary>Those that take networks.</summary>
    public List<Peer> Candidates => [.. Daemons.Where(peer => !peer.Member.Leaving)];

    public Peer? Find(string member) => _members.GetValueOrDefault(member);

    /// <summary>Null for this daemon, and for a member that does not serve.</summary>
    public PeerChannel? ChannelTo(string member) => _channels.GetValueOrDefault(member);

    /// <summary>One call at a time.</summary>
    public void Update(IReadOnlyList<Peer> members)
    {
        var before = _channels;
        _members = members.ToDictionary(peer => peer.Id);
        _channels = Daemons.Where(peer => peer.Id != self).ToDictionary(
            peer => peer.Id,
            peer => before.GetValueOrDefault(peer.Id) ?? new PeerChannel(peer, context.Options.Access));
        foreach (var (member, gone) in before.Where(old => !_channels.ContainsKey(old.Key)))
        {
            context.Logger.MemberLeft(member, gone.Address);
            gone.Dispose();
        }
    }

    public void Count(string member, int change)
    {
        lock (_lock)
        {
            if ((_owned[member] = _owned.GetValueOrDefault(member) + change) == 0)
            {
                _owned.Remove(member);
            }
        }
    }

    public int OwnedBy(string member)
    {
        lock (_lock)
        {
            return _owned.GetValueOrDefault(member);
        }
    }

    public OwnerSpread SpreadOver(IEnumerable<Peer> candidates) =>
        new(candidates.Select(peer => (peer.Id, OwnedBy(peer.Id))));

    /// <summary>Chooses a new network's owner, this daemon among equals, and counts the network for it.</summary>
    public string CountForCandidate()
    {
        lock (_lock)
        {
            var candidate = Candidates.MinBy(peer => (OwnedBy(peer.Id), peer.Id != self))?.Id ?? self;
            Count(candidate, 1);
            return candidate;
        }
    }

    public void Dispose()
    {
        foreach (var channel in _channels.Values)
        {
            channel.Dispose();
        }
    }
}
