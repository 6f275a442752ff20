using System.Collections.Immutable;
using NetDaemon.Engine.Model;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Engine.Trees;

/// <summary>
/// Where a tree's nodes belong while a failure keeps them elsewhere. With the other nodes' placements that is the
/// tree's plan. A home names its nodes and its link by id, since they may go meanwhile and their slots be used again.
/// Changes gather until <see cref="Commit"/> or <see cref="Rollback"/>.
/// </summary>
internal sealed class Homes(bool areInterim)
{
    private const int HomesInPart = 512;

    private ImmutableDictionary<string, Placement> _committed = [];
    private ImmutableDictionary<string, Placement>.Builder? _working;
    private List<string>? _changed;

    public int Count => Current.Count;

    public bool IsChanged => _changed is not null;

    /// <summary>In no particular order. They are not to be changed.</summary>
    public IEnumerable<Placement> All => Current.Values;

    private IReadOnlyDictionary<string, Placement> Current =>
        (IReadOnlyDictionary<string, Placement>?)_working ?? _committed;

    public Placement? Of(string node) => Current.GetValueOrDefault(node);

    public bool HadBefore(string node) => _committed.ContainsKey(node);

    /// <summary>The home that a node had before this request.</summary>
    public Placement? Before(string node) => _committed.GetValueOrDefault(node);

    public void Set(Placement home) => Changing(home.Node)[home.Node] = home;

    public void Forget(string node)
    {
        if (Current.ContainsKey(node))
        {
            Changing(node).Remove(node);
        }
    }

    /// <summary>By how much this request has changed the number of attached nodes that have a home.</summary>
    public int ChangeInDetoured(TreePlacements placements, Topology topology)
    {
        if (_committed.IsEmpty && _changed is null)
        {
            return 0;
        }

        var nodes = (_changed ?? []).Select(topology.Nodes.FindEvenIfRemoved).Where(node => node >= 0);
        return nodes.Union(placements.Changed.Keys).Sum(node =>
        {
            var (id, now) = (topology.Nodes[node].Id, placements[node]);
            return (now.IsAttached && Current.ContainsKey(id) ? 1 : 0)
                - (placements.Changed.GetValueOrDefault(node, now).IsAttached && _committed.ContainsKey(id) ? 1 : 0);
        });
    }

    /// <summary>What the journal needs of this request; null for nothing.</summary>
    public TreeHomes? Changes(string tree)
    {
        var changed = _changed?.Distinct().Where(node => !Equals(Of(node), _committed.GetValueOrDefault(node)))
            .Order(StringComparer.Ordinal).ToList();
        return changed is null or [] ? null : new TreeHomes
        {
            Tree = tree,
            Interim = areInterim,
            Homes = { changed.Select(Of).OfType<Placement>() },
            Forgotten = { changed.Where(node => Of(node) is null) },
        };
    }

    /// <summary>All of them, in pieces that each fit a part of a snapshot.</summary>
    public IEnumerable<TreeHomes> Export(string tree) => All.OrderBy(home => home.Node, StringComparer.Ordinal)
        .Chunk(HomesInPart).Select(some => new TreeHomes { Tree = tree, Interim = areInterim, Homes = { some } });

    public void Install(TreeHomes changes) => _committed = _committed.RemoveRange(changes.Forgotten)
        .SetItems(changes.Homes.Select(home => KeyValuePair.Create(home.Node, home)));

    public void Commit() => (_committed, _working, _changed) = (_working?.ToImmutable() ?? _committed, null, null);

    public void Rollback() => (_working, _changed) = (null, null);

    public Homes Fork() => new(areInterim) { _committed = _committed };

    private ImmutableDictionary<string, Placement>.Builder Changing(string node)
    {
        (_changed ??= []).Add(node);
        return _working ??= _committed.ToBuilder();
    }
}
