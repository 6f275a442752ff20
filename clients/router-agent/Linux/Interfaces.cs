using System.Net.Sockets;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace NetDaemon.Agent.Linux;

/// <summary>The kernel's network interfaces.</summary>
internal static partial class Interfaces
{
    private const int LinkNotifications = 1;
    private const ushort NewLink = 16;
    private const ushort GetLink = 18;
    private const int HeaderBytes = 16;
    private const ushort NameAttribute = 3;
    private const int UpWithCarrier = 0x1 | 0x10000;

    /// <summary>0 where there is no such interface.</summary>
    [LibraryImport("libc", EntryPoint = "if_nametoindex", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int IndexOf(string name);

    /// <summary>Each interface's carrier now, and whenever the kernel has news of it. An absent one has none.</summary>
    public static async IAsyncEnumerable<(string Name, bool Carrier)> WatchAsync(
        IReadOnlyCollection<string> names, [EnumeratorCancellation] CancellationToken cancellation)
    {
        while (true)
        {
            // Listening starts before the dump, so that nothing falls between the two.
            using var notifications = new Netlink(LinkNotifications);
            var working = Working();
            foreach (var name in names)
            {
                yield return (name, working.Contains(name));
            }

            while (await ReceiveOrOverflowAsync(notifications, cancellation) is { } news)
            {
                foreach (var link in news.Where(IsOfInterface).Select(Read).Where(link => names.Contains(link.Name)))
                {
                    yield return link;
                }
            }
        }
    }

    private static HashSet<string> Working()
    {
        using var netlink = new Netlink();
        var links = netlink.Dump(GetLink, new byte[HeaderBytes]).Select(Read);
        return [.. links.Where(link => link.Carrier).Select(link => link.Name)];
    }

    private static async Task<List<NetlinkMessage>?> ReceiveOrOverflowAsync(
        Netlink netlink, CancellationToken cancellation)
    {
        try
        {
            return await netlink.ReceiveAsync(cancellation);
        }
        catch (SocketException error) when (error.SocketErrorCode == SocketError.NoBufferSpaceAvailable)
        {
            return null;
        }
    }

    // A bridge reports on its ports in the same group, under a family of its own.
    private static bool IsOfInterface(NetlinkMessage link) => link.Body[0] == 0;

    private static (string Name, bool Carrier) Read(NetlinkMessage link) => (
        Encoding.UTF8.GetString(link.Find(NameAttribute, HeaderBytes) ?? []).TrimEnd('\0'),
        link.Type == NewLink && (BitConverter.ToInt32(link.Body, 8) & UpWithCarrier) == UpWithCarrier);
}
