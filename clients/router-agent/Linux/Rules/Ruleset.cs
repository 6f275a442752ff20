using System.Net;
using System.Net.Sockets;

namespace NetDaemon.Agent.Linux.Rules;

/// <summary>
/// The commands for one of the agent's own tables. They take numbers and parsed addresses only, so no id, label or
/// name can become part of a rule.
/// </summary>
internal sealed class Ruleset(AddressFamily family, string name)
{
    private readonly string _ip = family == AddressFamily.InterNetwork ? "ip" : "ip6";
    private readonly string _address = family == AddressFamily.InterNetwork ? "ipv4_addr" : "ipv6_addr";
    private readonly string _hopsLeft = family == AddressFamily.InterNetwork ? "ip ttl" : "ip6 hoplimit";

    private string Table => $"{_ip} {name}";

    public string DeleteTable => $"delete table {Table}";

    /// <summary>Makes the table if need be, and leaves it without rules. Its counter goes on counting.</summary>
    public string[] Begin =>
    [
        $"add table {Table}",
        $"add counter {Table} turned_back",
        $"add chain {Table} replicate {{ type filter hook prerouting priority filter; }}",
        $"add chain {Table} guard {{ type filter hook forward priority filter; }}",
        $"flush table {Table}",
    ];

    /// <summary>Drops what would go back to the neighbour that it came from.</summary>
    public string Guard(IEnumerable<IPNetwork> prefixes, IEnumerable<(int Incoming, int Outgoing)> turns) =>
        $"add rule {Table} guard iif . oif {Set(turns.Select(turn => $"{turn.Incoming} . {turn.Outgoing}"))} "
        + $"{_ip} daddr {Set(prefixes.Select(prefix => $"{prefix}"))} counter name turned_back drop";

    /// <summary>
    /// The kernel lowers each copy's TTL. The original is dropped, and so is whatever came in on a wrong interface.
    /// </summary>
    public IEnumerable<string> AddChain(Copies copies) =>
    [
        $"add chain {Table} {copies.Chain}",
        .. copies.Pairs.Select(pair => $"add rule {Table} {copies.Chain} iif {pair.Incoming} {_hopsLeft} > 1 "
            + $"dup to {_ip} daddr device {pair.Outgoing}"),
        $"add rule {Table} {copies.Chain} drop",
    ];

    public string DeleteChain(string chain) => $"delete chain {Table} {chain}";

    public string[] AddMap(string map, IEnumerable<(GroupKey Key, Copies Copies)> elements)
    {
        var (type, key) = map == GroupKey.Groups
            ? (_address, $"{_ip} daddr")
            : ($"{_address} . {_address}", $"{_ip} saddr . {_ip} daddr");
        var flags = GroupKey.HoldsRanges(map) ? "flags interval;" : "";
        return
        [
            $"add map {Table} {map} {{ type {type} : verdict; {flags} }}",
            $"add element {Table} {map} {Set(elements.Select(each => $"{each.Key.Text} : goto {each.Copies.Chain}"))}",
            $"add rule {Table} replicate {key} vmap @{map}",
        ];
    }

    public string EmptyMap(string map) => $"flush map {Table} {map}";

    public string DeleteMap(string map) => $"delete map {Table} {map}";

    private static string Set(IEnumerable<string> elements) => $"{{ {string.Join(", ", elements)} }}";
}
