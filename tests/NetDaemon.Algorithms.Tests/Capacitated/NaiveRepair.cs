using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Testing.Capacitated;

namespace NetDaemon.Algorithms.Tests.Capacitated;

/// <summary>
/// The repair's rules with no index and no cached load: every place is listed, and every load is added up afresh.
/// </summary>
/// <param name="uplinks">Of the members and of the nodes inside fragments. It is changed in place.</param>
internal sealed class NaiveRepair(
    PlainNetwork network, long capacity, bool limitsLinks, Dictionary<int, Hop> uplinks, Limits? limits = null)
{
    private const int MostSheddingCandidates = 8;

    private readonly List<int> _cut = [];
    private readonly List<(bool MaySplit, double Cost, int Top)> _queue = [];
    private readonly List<int> _parked = [];

    private NaiveLimits Rules => field ??= new NaiveLimits(network, limits ?? Limits.None, uplinks);

    public int Turned { get; private set; }

    public int Split { get; private set; }

    public int LeftWaiting { get; private set; }

    public void Cut(int top)
    {
        uplinks.Remove(top);
        _cut.Add(top);
    }

    public void Remove(int node)
    {
        uplinks.Remove(node);
        _cut.Remove(node);
        ChildrenOf(node).ForEach(Cut);
    }

    /// <summary>Cuts off one subtree for each overloaded link between a member and its root.</summary>
    public void ShedAbove(int member)
    {
        foreach (var node in PathUp(member).Where(node => IsAttached(node) && (limitsLinks || IsGate(node))))
        {
            var overload = LoadOf(node) - Int128.Min(capacity, LimitOf(uplinks[node]));
            if (overload > 0)
            {
                Cut(Subtree(node).Where(top => LoadOf(top) >= overload)
                    .OrderBy(top => (Subtree(top).Count, -top))
                    .Take(MostSheddingCandidates)
                    .Select(top => (Top: top, CheapestWhole(top).Hop))
                    .MinBy(move => (!move.Hop.Exists, Subtree(move.Top).Count, move.Hop.Cost - uplinks[move.Top].Cost))
                    .Top);
            }
        }
    }

    public void Run()
    {
        while (_cut.Count > 0)
        {
            var attached = Attached().Count;
            for (QueueFragments(); _queue.Count > 0; QueueFragments())
            {
                var (next, before) = (_queue.Min(), Attached());
                _queue.Remove(next);
                Rehang(next.Top, next.MaySplit);
                var neighbours = Attached().Except(before).SelectMany(network.AllHops)
                    .Where(hop => hop.Link != Hop.Implicit).Select(hop => hop.To).ToList();
                Unpark(top => Subtree(top).Intersect(neighbours).Any());
            }

            Unpark(_ => network.IsMesh && Attached().Count > attached);
        }

        var waiting = _parked.SelectMany(Subtree).ToList();
        waiting.ForEach(node => uplinks.Remove(node));
        LeftWaiting += waiting.Count;
    }

    public bool HasPlace(int node) => Cheapest(node, [node]).Exists;

    private void Unpark(Predicate<int> isWorthATry)
    {
        _cut.AddRange(_parked.FindAll(isWorthATry));
        _parked.RemoveAll(isWorthATry);
    }

    private void QueueFragments()
    {
        while (_cut is [var top, ..])
        {
            _cut.RemoveAt(0);
            CutOverloadedLinks(top);
            _queue.Add((false, CheapestWhole(top).Hop.Cost, top));
        }
    }

    private void Rehang(int top, bool maySplit)
    {
        var alone = Subtree(top).Select(node => (Entry: node, Hop: Cheapest(node, [node])))
            .Where(place => place.Hop.Exists);
        if (CheapestWhole(top) is { Hop.Exists: true } whole)
        {
            Turned += whole.Entry == top ? 0 : 1;
            MakeTop(whole.Entry);
            uplinks[whole.Entry] = whole.Hop;
        }
        else if (!maySplit)
        {
            _queue.Add((true, 0, top));
        }
        else if (alone.Any())
        {
            var (entry, hop) = alone.MinBy(place => (-SpareOver(place.Hop), place.Hop.Cost, place.Entry));
            Split++;
            MakeTop(entry);
            CutOverloadedLinks(entry);
            HangWhatFits(entry, hop);
        }
        else
        {
            _parked.Add(top);
        }
    }

    private void HangWhatFits(int top, Hop hop)
    {
        for (Queue<(int Node, Hop Uplink)> pending = new([(top, hop)]); pending.TryDequeue(out var next);)
        {
            if (!Fits([next.Node], next.Node, next.Uplink))
            {
                Cut(next.Node);
                continue;
            }

            foreach (var child in Fits(Subtree(next.Node), next.Node, next.Uplink) ? [] : ChildrenOf(next.Node))
            {
                pending.Enqueue((child, uplinks[child]));
                uplinks.Remove(child);
            }

            uplinks[next.Node] = next.Uplink;
        }
    }

    private void CutOverloadedLinks(int top)
    {
        foreach (var child in ChildrenOf(top))
        {
            CutOverloadedLinks(child);
            if (LoadOf(child) > LimitOf(uplinks[child]))
            {
                Cut(child);
            }
        }
    }

    private (int Entry, Hop Hop) CheapestWhole(int top) => Subtree(top)
        .Where(entry => PathUp(entry).TakeWhile(node => node != top)
            .All(node => LoadOf(top) - LoadOf(node) <= LimitOf(uplinks[node])))
        .Select(entry => (Entry: entry, Hop: Cheapest(entry, Subtree(top))))
        .MinBy(place => (place.Hop.Cost, place.Entry != top, place.Entry));

    private Hop Cheapest(int node, List<int> piece) => network.AllHops(node)
        .OrderBy(hop => (hop.Cost, !network.IsRoot(hop.To)))
        .FirstOrDefault(hop => IsAttached(hop.To) && Fits(piece, node, hop), Hop.None);

    private bool Fits(List<int> piece, int entry, Hop hop) =>
        piece.Sum(network.DemandOf) <= SpareOver(hop) && Rules.AllowShape(piece, entry, hop);

    private Int128 SpareOver(Hop hop) => PathUp(hop.To)
        .Select(node => Int128.Min(capacity, LimitOf(uplinks[node])) - LoadOf(node))
        .Append(Int128.Min(capacity, LimitOf(hop)))
        .Append(Rules.SpareAbove(hop.To))
        .Min();

    private Int128 LimitOf(Hop hop) =>
        limitsLinks && hop.Link != Hop.Implicit ? network.CapacityOfLink(hop.Link) : Millionths.Unlimited;

    private void MakeTop(int node)
    {
        if (uplinks.Remove(node, out var old))
        {
            MakeTop(old.To);
            uplinks[old.To] = old with { To = node };
        }
    }

    /// <summary>A node and those above it, as long as they have a parent.</summary>
    private List<int> PathUp(int node) => uplinks.TryGetValue(node, out var uplink) ? [node, .. PathUp(uplink.To)] : [];

    private bool IsGate(int node) => network.IsRoot(uplinks[node].To);

    private bool IsAttached(int node) =>
        network.IsRoot(node) || (uplinks.TryGetValue(node, out var uplink) && IsAttached(uplink.To));

    private List<int> Attached() => [.. uplinks.Keys.Where(IsAttached)];

    private List<int> ChildrenOf(int node) => [.. uplinks.Keys.Where(child => uplinks[child].To == node).Order()];

    private List<int> Subtree(int top) => [top, .. ChildrenOf(top).SelectMany(Subtree)];

    private long LoadOf(int top) => Subtree(top).Sum(network.DemandOf);
}
