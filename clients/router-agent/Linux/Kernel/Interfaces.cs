using System.Net.Sockets;
using System.Runtime.InteropServices;
using NetDaemon.Agent.Model;

namespace NetDaemon.Agent.Linux.Kernel;

/// <param name="Names">Its name, and then its alternative names.</param>
/// <param name="IsWorking">It is up, has its carrier, and is neither dormant nor under test.</param>
internal sealed record NetworkInterface(int Index, string[] Names, bool IsWorking, bool TakesAllGroups, int Mtu);

/// <summary>The kernel's network interfaces, as of its last news. For any thread, with one follower.</summary>
internal sealed class Interfaces : IDisposable
{
    private const int LinkNotifications = 1;
    private const ushort NewLink = 16;
    private const ushort GetLink = 18;
    private const ushort SetLink = 19;
    private const int HeaderBytes = 16;
    private const ushort NameAttribute = 3;
    private const ushort MtuAttribute = 4;
    private const ushort PropertiesAttribute = 52;
    private const ushort AlternativeNameAttribute = 53;
    private const int AllMulticast = 0x200;

    // IFF_UP, IFF_RUNNING and IFF_LOWER_UP. The second is the operational state, which follows the third with a delay.
    private const int Working = 0x1 | 0x40 | 0x10000;

    private readonly Lock _lock = new();
    private readonly TaskCompletionSource _inUse = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Netlink? _notifications;
    private Dictionary<int, NetworkInterface>? _byIndex;
    private Dictionary<string, NetworkInterface>? _byName;

    /// <summary>Null where no interface has this name or alternative name.</summary>
    public NetworkInterface? Find(string name)
    {
        lock (_lock)
        {
            _byIndex ??= ReadAll();
            _byName ??= _byIndex.Values.SelectMany(device => device.Names, (device, each) => (each, device))
                .DistinctBy(named => named.each).ToDictionary();
            return _byName.GetValueOrDefault(name);
        }
    }

    public NetworkInterface Get(string name) => Find(name) ?? throw new AgentException($"there is no interface {name}");

    /// <summary>
    /// Turns off an interface's filter of multicast addresses. Unlike a socket's membership, this outlasts the agent.
    /// </summary>
    public static void TakeAllGroups(NetworkInterface device)
    {
        using var netlink = new Netlink(NetlinkProtocol.Routing);
        var flag = BitConverter.GetBytes(AllMulticast);
        byte[] header = [0, 0, 0, 0, .. BitConverter.GetBytes(device.Index), .. flag, .. flag];
        if (netlink.Change([(new NetlinkMessage(SetLink, header), NetlinkFlags.None)]) is [not 0 and var error])
        {
            var cause = Marshal.GetPInvokeErrorMessage(error);
            throw new AgentException($"the kernel refuses all-multicast on {device.Names[0]}: {cause}");
        }
    }

    /// <summary>Keeps the interfaces up to date. An agent that never looks for one needs no Linux.</summary>
    /// <param name="changed">Gets each interface that there is news of, or null where any may have changed.</param>
    public async Task FollowAsync(Action<NetworkInterface?> changed, CancellationToken cancellation)
    {
        await _inUse.Task.WaitAsync(cancellation);
        while (true)
        {
            try
            {
                // A bridge reports on its ports in the same group, under a family of its own.
                var messages = await _notifications!.ReceiveAsync(cancellation);
                foreach (var news in messages.Where(message => message.Body[0] == 0))
                {
                    changed(Take(news));
                }
            }
            catch (SocketException error) when (error.SocketErrorCode == SocketError.NoBufferSpaceAvailable)
            {
                lock (_lock)
                {
                    (_byIndex, _byName) = (ReadAll(), null);
                }

                changed(null);
            }
        }
    }

    public void Dispose() => _notifications?.Dispose();

    private static NetworkInterface Read(NetlinkMessage link)
    {
        var flags = BitConverter.ToInt32(link.Body, 8);
        var properties = link.Find(PropertiesAttribute, HeaderBytes) ?? [];
        var others = NetlinkMessage.FindAll(properties, AlternativeNameAttribute);
        return new NetworkInterface(
            BitConverter.ToInt32(link.Body, 4),
            [.. others.Prepend(link.Find(NameAttribute, HeaderBytes)).Select(NetlinkMessage.TextOf)],
            IsWorking: link.Type == NewLink && (flags & Working) == Working,
            TakesAllGroups: (flags & AllMulticast) != 0,
            BitConverter.ToInt32(link.Find(MtuAttribute, HeaderBytes) ?? new byte[4]));
    }

    private NetworkInterface Take(NetlinkMessage news)
    {
        var device = Read(news);
        lock (_lock)
        {
            _byName = null;
            _byIndex!.Remove(device.Index);
            return news.Type == NewLink ? _byIndex[device.Index] = device : device;
        }
    }

    private Dictionary<int, NetworkInterface> ReadAll()
    {
        // Listening starts before the dump, so that nothing falls between the two.
        _notifications?.Dispose();
        _notifications = new Netlink(NetlinkProtocol.Routing, LinkNotifications);
        using var netlink = new Netlink(NetlinkProtocol.Routing);
        var all = netlink.Dump(GetLink, new byte[HeaderBytes]).Select(Read);
        _inUse.TrySetResult();
        return all.DistinctBy(device => device.Index).ToDictionary(device => device.Index);
    }
}
