using System.Buffers;
using System.Buffers.Binary;
using System.Net.Sockets;
using NetDaemon.Agent.Linux.Kernel;
using static NetDaemon.Agent.Linux.Kernel.NetlinkMessage;

namespace NetDaemon.Agent.Linux.Rules;

/// <summary>
/// The kernel's nftables. Rules go through the library. The elements of maps go straight over netlink, since the
/// library takes several times as long to parse one as the kernel does to change it.
/// </summary>
internal sealed class Nftables : IDisposable
{
    private const byte Subsystem = 10;
    private const ushort BeginBatch = 16;
    private const ushort EndBatch = 17;
    private const ushort GetChain = (Subsystem << 8) | 4;
    private const ushort GetSet = (Subsystem << 8) | 10;
    private const ushort NewElements = (Subsystem << 8) | 12;
    private const ushort DeleteElements = (Subsystem << 8) | 14;
    private const ushort GetGeneration = (Subsystem << 8) | 16;
    private const int HeaderBytes = 4;

    // The attributes of linux/netfilter/nf_tables.h.
    private const ushort Table = 1, SetName = 2, ChainName = 3, Elements = 3, Generation = 1;
    private const ushort Element = 1, Key = 1, Data = 2, KeyEnd = 10, Value = 1, Verdict = 2, Code = 1, Target = 2;

    // An attribute holds 64 KiB, and the largest element takes 132 bytes.
    private const int ElementsAtOnce = 480;

    private static readonly byte[] Goto = Attribute(Code, [0xff, 0xff, 0xff, 0xfc]);

    private readonly NftablesLibrary _library = new();
    private readonly Netlink _netlink = new(NetlinkProtocol.Netfilter);
    private readonly ArrayBufferWriter<byte> _keys = new();
    private readonly ArrayBufferWriter<byte> _pairs = new();
    private uint _expectedGeneration;

    /// <summary>An element's key as the kernel takes it.</summary>
    /// <param name="last">Null where the map holds no ranges.</param>
    public static byte[] KeyOf(byte[] first, byte[]? last) =>
        [.. Nest(Key, Attribute(Value, first)), .. last is null ? [] : Nest(KeyEnd, Attribute(Value, last))];

    /// <summary>An element's value that leads to a chain, as the kernel takes it.</summary>
    public static byte[] VerdictOf(string chain) => Nest(Data, Nest(Verdict, [.. Goto, .. Attribute(Target, chain)]));

    /// <summary>Runs the commands as one transaction: a packet meets all of the old rules, or all of the new.</summary>
    public void Run(IEnumerable<string> commands)
    {
        _library.Run(string.Join('\n', commands));
        _expectedGeneration++;
    }

    /// <summary>Gives elements new values, each at one stroke. False where the kernel does not hold them.</summary>
    public bool TryReplace(AddressFamily family, string table, string map, List<(byte[] Key, byte[] Verdict)> elements)
    {
        byte[] start = [.. HeaderOf(family), .. Attribute(Table, table), .. Attribute(SetName, map)];
        foreach (var some in elements.Chunk(ElementsAtOnce))
        {
            _keys.ResetWrittenCount();
            _pairs.ResetWrittenCount();
            foreach (var (key, verdict) in some)
            {
                WriteNest(_keys, Element, key, []);
                WriteNest(_pairs, Element, key, verdict);
            }

            byte[] batch =
            [
                .. Request(BeginBatch, [0, 0, 0, Subsystem]),
                .. Request(DeleteElements, [.. start, .. Nest(Elements, _keys.WrittenSpan)]),
                .. Request(NewElements, [.. start, .. Nest(Elements, _pairs.WrittenSpan)]),
                .. Request(EndBatch, [0, 0, 0, Subsystem]),
            ];
            if (_netlink.Tell(batch) != 0)
            {
                return false;
            }

            _expectedGeneration++;
        }

        return true;
    }

    public List<string> ChainsOf(AddressFamily family, string table) => NamesOf(GetChain, ChainName, family, table);

    public List<string> MapsOf(AddressFamily family, string table) => NamesOf(GetSet, SetName, family, table);

    /// <summary>Whether another program has changed any table since the last call. The kernel counts changes.</summary>
    public bool WasChangedByOthers()
    {
        var answer = _netlink.Ask(new NetlinkMessage(GetGeneration, new byte[HeaderBytes]));
        if (answer.Errno != 0)
        {
            return true;
        }

        var expected = _expectedGeneration;
        _expectedGeneration = BinaryPrimitives.ReadUInt32BigEndian(answer.Find(Generation, HeaderBytes));
        return _expectedGeneration != expected;
    }

    public void Dispose()
    {
        _library.Dispose();
        _netlink.Dispose();
    }

    private static byte[] HeaderOf(AddressFamily family) => [Netlink.NumberOf(family), 0, 0, 0];

    private static byte[] Request(ushort type, byte[] body) =>
        new NetlinkMessage(type, body).Encode(NetlinkFlags.Request);

    private List<string> NamesOf(ushort type, ushort attribute, AddressFamily family, string table) =>
    [
        .. from message in _netlink.Dump(type, HeaderOf(family))
           where TextOf(message.Find(Table, HeaderBytes)) == table
           select TextOf(message.Find(attribute, HeaderBytes)),
    ];
}
