using System.Net;
using System.Net.Sockets;

namespace NetDaemon.Agent.Bfd;

/// <summary>BFD over one hop, on one interface; see RFC 5881.</summary>
internal sealed class BfdSockets : IDisposable
{
    private const int ControlPort = 3784;
    private const int FirstSourcePort = 49152;
    private const byte Ttl = 255;
    private const int NetworkControlClass = 0xc0;

    // Linux's numbers for the options that the framework lacks.
    private const int SocketLevel = 1, AttachFilter = 26, BindToInterface = 62;
    private const int Ipv4Level = 0, TypeOfService = 1, Ipv6Level = 41, TrafficClass = 67;

    private readonly IPEndPoint _neighbour;
    private readonly Socket _listener;
    private readonly Socket _sender;
    private readonly byte[] _buffer = new byte[256];

    public BfdSockets(IPAddress neighbour, int interfaceIndex)
    {
        (_neighbour, InterfaceIndex) = (new IPEndPoint(neighbour, ControlPort), interfaceIndex);
        _listener = new Socket(neighbour.AddressFamily, SocketType.Dgram, ProtocolType.Udp) { Blocking = false };
        _sender = new Socket(neighbour.AddressFamily, SocketType.Dgram, ProtocolType.Udp) { Blocking = false };
        try
        {
            _listener.SetRawSocketOption(SocketLevel, BindToInterface, BitConverter.GetBytes(interfaceIndex));
            _sender.SetRawSocketOption(SocketLevel, BindToInterface, BitConverter.GetBytes(interfaceIndex));
            AdmitOnlyFullTtl();
            _listener.Bind(Local(ControlPort));
            _sender.Ttl = Ttl;
            var (level, option) = IsIpv4 ? (Ipv4Level, TypeOfService) : (Ipv6Level, TrafficClass);
            _sender.SetRawSocketOption(level, option, BitConverter.GetBytes(NetworkControlClass));
            BindSender();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int InterfaceIndex { get; }

    private bool IsIpv4 => _neighbour.AddressFamily == AddressFamily.InterNetwork;

    /// <summary>False where nothing came in time. The packet is null where it is not valid.</summary>
    public bool TryReceive(TimeSpan patience, out BfdPacket? packet, out bool isFromNeighbour)
    {
        (packet, isFromNeighbour) = (null, false);
        if (!_listener.Poll(patience, SelectMode.SelectRead))
        {
            return false;
        }

        try
        {
            EndPoint sender = Local(0);
            packet = BfdPacket.Decode(_buffer.AsSpan(0, _listener.ReceiveFrom(_buffer, ref sender)));
            isFromNeighbour =
                ((IPEndPoint)sender).Address.GetAddressBytes().SequenceEqual(_neighbour.Address.GetAddressBytes());
        }
        catch (SocketException error) when (error.SocketErrorCode is SocketError.WouldBlock or SocketError.MessageSize)
        {
            // Its checksum was wrong, or it is longer than any control packet.
        }

        return true;
    }

    public void Send(BfdPacket packet)
    {
        try
        {
            _sender.SendTo(packet.Encode(), _neighbour);
        }
        catch (SocketException)
        {
            // A packet that cannot leave is lost like any other, and finding that out is what the session is for.
        }
    }

    public void Dispose()
    {
        _listener.Dispose();
        _sender.Dispose();
    }

    private IPEndPoint Local(int port) => new(IsIpv4 ? IPAddress.Any : IPAddress.IPv6Any, port);

    private void BindSender()
    {
        for (var tries = 1; !_sender.IsBound; tries++)
        {
            try
            {
                _sender.Bind(Local(Random.Shared.Next(FirstSourcePort, IPEndPoint.MaxPort + 1)));
            }
            catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressAlreadyInUse && tries < 99)
            {
                // Another port will do.
            }
        }
    }

    /// <summary>Only a neighbour's packet can arrive with a TTL of 255. The kernel drops the others.</summary>
    private unsafe void AdmitOnlyFullTtl()
    {
        const ushort LoadByte = 0x30, JumpIfEqual = 0x15, Return = 0x06;
        const int IpHeader = -0x100000;
        var program = stackalloc FilterStep[]
        {
            new(LoadByte, 0, 0, IpHeader + (IsIpv4 ? 8 : 7)),
            new(JumpIfEqual, 0, 1, Ttl),
            new(Return, 0, 0, ushort.MaxValue),
            new(Return, 0, 0, 0),
        };
        var filter = new Filter(4, (nint)program);
        _listener.SetRawSocketOption(SocketLevel, AttachFilter, new ReadOnlySpan<byte>(&filter, sizeof(Filter)));
    }

    // These are sock_filter and sock_fprog; see socket(7).
    private readonly record struct FilterStep(ushort Code, byte SkipIfTrue, byte SkipIfFalse, int Operand);

    private readonly record struct Filter(ushort Length, nint Steps);
}
