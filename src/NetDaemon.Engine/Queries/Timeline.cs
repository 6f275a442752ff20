using System.Runtime.InteropServices;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Transactions.Events;
using NetDaemon.V1;
using Kind = NetDaemon.V1.Event.KindOneofCase;

namespace NetDaemon.Engine.Queries;

/// <summary>A link that becomes usable, or stops being so.</summary>
internal readonly record struct Flip(int Link, int A, int B, bool IsUsable)
{
    /// <summary>The flip that would lead to a link's present state.</summary>
    public static Flip Of(Topology topology, int link) =>
        new(link, topology.Links[link].A, topology.Links[link].B, topology.IsUsable(link));
}

/// <summary>
/// What each event of one request did to the usable links and to the number of nodes that are up. It only watches,
/// so a request that is rejected leaves nothing to undo.
/// </summary>
internal sealed class Timeline(Topology topology)
{
    // Twice the links that a network may hold. Only a hub or a tag that goes down and up again and again gets there.
    private const int MostFlips = 20_000_000;

    private readonly List<Flip> _flips = [];
    private readonly List<(int Flips, int UpNodes)> _after = [];

    // The links that the current event may flip, as they were before it.
    private readonly List<Flip> _watched = [];
    private int _upNodes;

    public int Events => _after.Count;

    public ReadOnlySpan<Flip> Flips => CollectionsMarshal.AsSpan(_flips);

    /// <summary>Each link is named at most once.</summary>
    public ReadOnlySpan<Flip> FlipsOf(int index) =>
        Flips[(index == 0 ? 0 : _after[index - 1].Flips).._after[index].Flips];

    /// <summary>How many more nodes were up after an event than after the last one.</summary>
    public int ExtraUpNodesAfter(int index) => _after[index].UpNodes - _upNodes;

    public void Before(Event change)
    {
        _watched.Clear();
        if (NodeOf(change) is >= 0 and var node)
        {
            var isUp = topology.Nodes[node].IsUp;
            _upNodes -= isUp ? 1 : 0;
            if (isUp != (change.KindCase == Kind.RestoreNode))
            {
                foreach (var link in topology.LinksAt(node))
                {
                    _watched.Add(StateOf(link));
                }
            }
        }

        // A selector that matches nothing is refused here in the words that the event itself would get.
        var selected = change.KindCase switch
        {
            Kind.RemoveLink => LinkSelection.Of("remove_link", change.RemoveLink, topology).Declared,
            Kind.FailLink => LinkSelection.Of("fail_link", change.FailLink, topology).Declared,
            Kind.RestoreLink => LinkSelection.Of("restore_link", change.RestoreLink, topology).Declared,
            _ => [],
        };
        _watched.AddRange(selected.Select(StateOf));
    }

    public void After(Event change)
    {
        _upNodes += NodeOf(change) is >= 0 and var node && topology.Nodes[node].IsUp ? 1 : 0;
        Link[] added = change.Join is { } join ? [.. join.Links] : change.AddLink is { } link ? [link] : [];
        for (var index = 0; index < added.Length; index++)
        {
            var slot = SlotOf(added[index], topology.LastOrder - added.Length + 1 + index);
            _watched.Add(StateOf(slot) with { IsUsable = false });
        }

        foreach (var before in _watched)
        {
            if (before.IsUsable != topology.IsUsable(before.Link))
            {
                _flips.Add(before with { IsUsable = !before.IsUsable });
            }
        }

        _after.Add((_flips.Count, _upNodes));
        if (_flips.Count > MostFlips)
        {
            throw RejectedException.Exhausted("report_connectivity", null,
                $"links go down or up more than {MostFlips} times in this request; split it");
        }
    }

    private Flip StateOf(int link) => Flip.Of(topology, link);

    private int NodeOf(Event change) =>
        (change.Join?.Node?.Id ?? (change.Leave ?? change.FailNode ?? change.RestoreNode)?.Id) is { } id
            ? topology.Nodes.Find(id)
            : -1;

    /// <summary>The slot of a link that has just been added. One that got a default id is known by its order.</summary>
    private int SlotOf(Link added, long order)
    {
        if (added.Id.Length > 0)
        {
            return topology.Links.Find(added.Id);
        }

        var (a, b) = (topology.Nodes.Find(added.A), topology.Nodes.Find(added.B));
        var links = topology.LinksAt(topology.Degree(a) <= topology.Degree(b) ? a : b);
        while (links.MoveNext() && topology.Links[links.Current].Order != order)
        {
        }

        return links.Current;
    }
}
