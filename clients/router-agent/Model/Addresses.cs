using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;

namespace NetDaemon.Agent.Model;

/// <summary>Strict parsing, and arithmetic, for addresses of both families.</summary>
internal static class Addresses
{
    private static readonly IPNetwork Groups = IPNetwork.Parse("224.0.0.0/4");

    /// <summary>Null for what the framework alone would take too: "10.1", octal, brackets, ports and zones.</summary>
    public static IPAddress? Parse(string text) => IPAddress.TryParse(text, out var address)
        && (address.AddressFamily == AddressFamily.InterNetwork
            ? address.ToString() == text
            : !text.AsSpan().ContainsAny("[%") && !address.IsIPv4MappedToIPv6) ? address : null;

    /// <summary>An address alone is a prefix of its full length. Null where bits are set beyond the length.</summary>
    public static IPNetwork? ParsePrefix(string text) => Parse(text.Split('/')[0]) is { } address
        && IPNetwork.TryParse(text.Contains('/') ? text : $"{text}/{address.Bits()}", out var prefix)
        && prefix.BaseAddress.Equals(address) ? prefix : null;

    public static int Bits(this IPAddress address) => address.AddressFamily == AddressFamily.InterNetwork ? 32 : 128;

    public static string Name(this AddressFamily family) => family == AddressFamily.InterNetwork ? "IPv4" : "IPv6";

    public static bool IsMulticast(this IPNetwork prefix) =>
        prefix.BaseAddress.IsIPv6Multicast || Groups.Contains(prefix.BaseAddress);

    public static bool IsOneAddress(this IPNetwork prefix) => prefix.PrefixLength == prefix.BaseAddress.Bits();

    public static UInt128 First(this IPNetwork prefix)
    {
        var bytes = prefix.BaseAddress.GetAddressBytes();
        return BinaryPrimitives.ReadUInt128BigEndian([.. new byte[16 - bytes.Length], .. bytes]);
    }

    public static UInt128 Last(this IPNetwork prefix) => prefix.IsOneAddress()
        ? prefix.First()
        : prefix.First() | (UInt128.MaxValue >> (128 - prefix.BaseAddress.Bits() + prefix.PrefixLength));

    public static bool Overlaps(this IPNetwork one, IPNetwork other) =>
        one.Contains(other.BaseAddress) || other.Contains(one.BaseAddress);

    /// <summary>The address with this number, in the prefix's family.</summary>
    public static IPAddress AddressAt(this IPNetwork prefix, UInt128 number)
    {
        Span<byte> bytes = stackalloc byte[16];
        BinaryPrimitives.WriteUInt128BigEndian(bytes, number);
        return new IPAddress(bytes[^(prefix.BaseAddress.Bits() / 8)..]);
    }

    /// <summary>The prefix of the same length that follows; null at the end of the addresses.</summary>
    public static IPNetwork? Next(this IPNetwork prefix) =>
        new IPNetwork(prefix.AddressAt(prefix.Last() + 1), prefix.PrefixLength) is var next && next.First() > 0
            ? next
            : null;
}
