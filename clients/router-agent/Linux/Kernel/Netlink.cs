using System.Net.Sockets;
using System.Runtime.InteropServices;
using NetDaemon.Agent.Model;

namespace NetDaemon.Agent.Linux.Kernel;

internal enum NetlinkProtocol
{
    Routing = 0,
    Netfilter = 12,
}

/// <summary>A socket to one of the kernel's subsystems; see netlink(7). One call at a time.</summary>
internal sealed partial class Netlink : IDisposable
{
    private const int Family = 16;
    private const int RawAndCloseOnExec = 3 | 0x80000;
    private const int OptionLevel = 270;
    private const int ShortErrors = 10;
    private const int StrictChecks = 12;

    private readonly Socket _socket;
    private readonly byte[] _buffer = new byte[64 * 1024];

    /// <param name="groups">A mask of the notifications to receive.</param>
    public Netlink(NetlinkProtocol protocol, int groups = 0)
    {
        if (!OperatingSystem.IsLinux())
        {
            throw new AgentException("ports and the linux back end need Linux");
        }

        var handle = new SafeSocketHandle(OpenSocket(Family, RawAndCloseOnExec, (int)protocol), ownsHandle: true);
        byte[] address = [.. BitConverter.GetBytes((ushort)Family), .. new byte[6], .. BitConverter.GetBytes(groups)];
        if (handle.IsInvalid || Bind(handle, address, address.Length) != 0)
        {
            throw new AgentException($"netlink is not available: {Marshal.GetLastPInvokeErrorMessage()}");
        }

        // With this the kernel filters a dump by the request's header, and a full Internet table costs us nothing.
        _socket = new Socket(handle);
        _socket.SetRawSocketOption(OptionLevel, StrictChecks, BitConverter.GetBytes(1));
        _socket.SetRawSocketOption(OptionLevel, ShortErrors, BitConverter.GetBytes(1));
    }

    /// <summary>The kernel's number for a family, which is not the framework's.</summary>
    public static byte NumberOf(AddressFamily family) => family == AddressFamily.InterNetwork ? (byte)2 : (byte)10;

    /// <summary>All that the kernel holds of one kind.</summary>
    public List<NetlinkMessage> Dump(ushort type, byte[] header)
    {
        _socket.Send(new NetlinkMessage(type, header).Encode(NetlinkFlags.Request | NetlinkFlags.Dump));
        List<NetlinkMessage> messages = [];
        while (messages is [] or [.., { IsLast: false }])
        {
            messages.AddRange(Receive());
        }

        return messages[..^1];
    }

    /// <summary>The one answer to a question, which may be an error.</summary>
    public NetlinkMessage Ask(NetlinkMessage question)
    {
        _socket.Send(question.Encode(NetlinkFlags.Request));
        return Receive()[0];
    }

    /// <summary>Sends requests that are answered only where they fail; gives the first errno, or 0.</summary>
    public int Tell(byte[] requests)
    {
        // The kernel has done all of it by the time that the write returns.
        _socket.Send(requests);
        var first = 0;
        while (_socket.Poll(0, SelectMode.SelectRead))
        {
            var errno = Receive()[0].Errno;
            first = first == 0 ? errno : first;
        }

        return first;
    }

    /// <summary>Sends requests in one write, which the kernel carries out in order; gives each one's errno.</summary>
    public List<int> Change(IReadOnlyList<(NetlinkMessage Request, NetlinkFlags Flags)> requests)
    {
        const NetlinkFlags Answered = NetlinkFlags.Request | NetlinkFlags.Acknowledge;
        List<int> errors = [];

        // The answers to more would overflow the socket's buffer.
        foreach (var some in requests.Chunk(64))
        {
            _socket.Send([.. some.SelectMany(each => each.Request.Encode(each.Flags | Answered))]);
            for (var due = errors.Count + some.Length; errors.Count < due;)
            {
                errors.AddRange(Receive().Select(answer => answer.Errno));
            }
        }

        return errors;
    }

    public async Task<List<NetlinkMessage>> ReceiveAsync(CancellationToken cancellation) =>
        NetlinkMessage.Decode(_buffer.AsSpan(0, await _socket.ReceiveAsync(_buffer, cancellation)));

    public void Dispose() => _socket.Dispose();

    [LibraryImport("libc", EntryPoint = "socket", SetLastError = true)]
    private static partial int OpenSocket(int family, int type, int protocol);

    [LibraryImport("libc", EntryPoint = "bind", SetLastError = true)]
    private static partial int Bind(SafeSocketHandle socket, byte[] address, int length);

    private List<NetlinkMessage> Receive() => NetlinkMessage.Decode(_buffer.AsSpan(0, _socket.Receive(_buffer)));
}
