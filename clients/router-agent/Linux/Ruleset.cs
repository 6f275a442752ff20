using System.Net;

namespace NetDaemon.Agent.Linux;

/// <summary>
/// The commands that replace the rules of the agent's own table. It takes numbers and parsed addresses only, so no
/// id, label or name can become part of a rule.
/// </summary>
internal sealed class Ruleset
{
    private readonly string _table;
    private readonly List<string> _commands;

    public Ruleset(uint owner)
    {
        _table = $"ip netd_{owner:x8}";
        _commands =
        [
            $"add table {_table}",
            $"add counter {_table} turned_back",
            $"add chain {_table} replicate {{ type filter hook prerouting priority filter; }}",
            $"add chain {_table} guard {{ type filter hook forward priority filter; }}",
            $"flush table {_table}",
        ];
    }

    /// <summary>Drops what would go back to the neighbour that it came from.</summary>
    public void Guard(IPNetwork prefix, int incoming, int outgoing) => _commands.Add(
        $"add rule {_table} guard ip daddr {prefix} iif {incoming} oif {outgoing} counter name turned_back drop");

    /// <summary>Copies a group's packets from one interface to others. The kernel lowers each copy's TTL.</summary>
    public void Replicate(IPAddress group, int incoming, IEnumerable<int> outgoing) =>
        _commands.AddRange(outgoing.Select(each =>
            $"add rule {_table} replicate ip daddr {group} iif {incoming} ip ttl > 1 dup to {group} device {each}"));

    /// <summary>Drops the group's originals, and with them whatever came in on a wrong interface.</summary>
    public void Close(IPAddress group) => _commands.Add($"add rule {_table} replicate ip daddr {group} drop");

    public override string ToString() => string.Join('\n', _commands);
}
