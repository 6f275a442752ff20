using System.Net;
using System.Net.Sockets;
using NetDaemon.Agent.Model;

namespace NetDaemon.Agent.Linux.Rules;

/// <summary>
/// The agent's table for one family. Each group of the configuration is an element of a map, which leads to the chain
/// that copies its packets. So a packet costs one look-up, and a revision changes only the elements that it moves.
/// </summary>
internal sealed class RuleTable(AddressFamily family, string name, Nftables nftables)
{
    private const int MostUnusedChains = 256;

    private readonly Ruleset _commands = new(family, name);
    private IPNetwork[] _prefixes = [];
    private (string Tree, GroupKey Key)[] _groups = [];
    private (int, int)[] _turns = [];
    private HashSet<string> _chains = [];

    // For each group. Null where it is not known what the kernel holds.
    private Copies[]? _held;

    public AddressFamily Family => family;

    public void Configure(RouterConfig config)
    {
        var own = (from tree in config.Trees
                   from destination in tree.Value
                   where destination.Family == family
                   select (Tree: tree.Key, Destination: destination)).ToLookup(each => each.Destination.IsGroup);
        _prefixes = [.. own[false].Select(each => each.Destination.Prefix)];
        _groups = [.. own[true].Select(each => (each.Tree, new GroupKey(each.Destination)))];
        Distrust();
    }

    /// <summary>Has the next change write the whole table.</summary>
    public void Distrust() => _held = null;

    /// <param name="byTree">The groups of any other tree are dropped.</param>
    /// <param name="turns">The pairs of interfaces that lead to one neighbour.</param>
    public void Become(Dictionary<string, Copies> byTree, (int, int)[] turns)
    {
        var wanted = new Copies[_groups.Length];
        for (var index = 0; index < wanted.Length; index++)
        {
            wanted[index] = byTree.TryGetValue(_groups[index].Tree, out var copies) ? copies : Copies.None;
        }

        var held = _held;
        Distrust();
        if (held is null || !turns.SequenceEqual(_turns) || !TryChange(held, wanted))
        {
            Rewrite(wanted, turns);
        }

        (_held, _turns) = (wanted, turns);
    }

    /// <summary>A few are kept, since a repair that finds its chains there is quicker.</summary>
    public void DeleteUnusedChains()
    {
        if (_held is { } held && _chains.Except(held.Select(copies => copies.Chain)).ToList() is var unused
            && unused.Count > MostUnusedChains)
        {
            Distrust();
            nftables.Run(unused.Select(_commands.DeleteChain));
            _chains.ExceptWith(unused);
            _held = held;
        }
    }

    private bool TryChange(Copies[] held, Copies[] wanted)
    {
        List<string> newChains = [];
        Dictionary<string, List<(byte[], byte[])>> byMap = [];
        for (var index = 0; index < wanted.Length; index++)
        {
            var (key, copies) = (_groups[index].Key, wanted[index]);
            if (copies.Chain != held[index].Chain)
            {
                if (_chains.Add(copies.Chain))
                {
                    newChains.AddRange(_commands.AddChain(copies));
                }

                (byMap.GetValueOrDefault(key.Map) ?? (byMap[key.Map] = [])).Add((key.Bytes, copies.Verdict));
            }
        }

        try
        {
            if (newChains.Count > 0)
            {
                nftables.Run(newChains);
            }
        }
        catch (AgentException)
        {
            // The table may have been deleted. Any other cause comes up again when it is written whole.
            return false;
        }

        return byMap.All(map => nftables.TryReplace(family, name, map.Key, map.Value));
    }

    /// <summary>One transaction, so a restart or a reload leaves no gap.</summary>
    private void Rewrite(Copies[] wanted, (int, int)[] turns)
    {
        var oldChains = nftables.ChainsOf(family, name);
        _chains = [.. wanted.Select(copies => copies.Chain)];
        if (_groups is [] && _prefixes is [])
        {
            if (oldChains.Count > 0)
            {
                nftables.Run([_commands.DeleteTable]);
            }

            return;
        }

        var byMap = _groups.Select(group => group.Key).Zip(wanted).ToLookup(element => element.First.Map);
        var oldMaps = GroupKey.Maps.Intersect(nftables.MapsOf(family, name));
        var unused = oldChains.Where(chain => chain.StartsWith(Copies.ChainPrefix, StringComparison.Ordinal)
            && chain[Copies.ChainPrefix.Length..].All(char.IsAsciiHexDigit) && !_chains.Contains(chain));
        nftables.Run(
        [
            .. _commands.Begin,
            .. oldMaps.Select(_commands.EmptyMap),
            .. oldMaps.Where(map => !byMap.Contains(map)).Select(_commands.DeleteMap),
            .. unused.Select(_commands.DeleteChain),
            .. wanted.DistinctBy(copies => copies.Chain).SelectMany(_commands.AddChain),
            .. GroupKey.Maps.Where(byMap.Contains).SelectMany(map => _commands.AddMap(map, byMap[map])),
            .. _prefixes is [] || turns is [] ? [] : (string[])[_commands.Guard(_prefixes, turns)],
        ]);
    }
}
