using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Updating;

/// <summary>Finds which of a network's links each wanted link is. The wanted links' order plays no part.</summary>
internal sealed class LinkMatching(Topology held, WantedTopology wanted, CancellationToken cancellation)
{
    // Past so many pairs between the same two nodes, the links that differ are matched in the order of their values.
    private const int MostPairsCompared = 10_000;

    private readonly int[] _matches = [.. Enumerable.Repeat(-1, wanted.Links.Count)];
    private readonly bool[] _isTaken = new bool[held.Links.SlotCount];

    /// <summary>The fields of an update_link in which two links differ. Tags are a set.</summary>
    public static IEnumerable<string> Differences(LinkRecord one, LinkRecord other)
    {
        (string Name, bool IsSame)[] fields =
        [
            ("cost", one.Cost == other.Cost),
            ("capacity", one.Capacity == other.Capacity),
            ("delay", one.Delay == other.Delay),
            ("weights", Equals(one.Weights, other.Weights)),
            ("tags", one.Tags == other.Tags || (one.Tags ?? []).ToHashSet().SetEquals(other.Tags ?? [])),
        ];
        return fields.Where(field => !field.IsSame).Select(field => field.Name);
    }

    public static (string, string, bool) EndsOf(Topology topology, int slot)
    {
        var link = topology.Links[slot];
        var (a, b) = (topology.Nodes[link.A].Id, topology.Nodes[link.B].Id);
        return link.Directed || string.CompareOrdinal(a, b) < 0 ? (a, b, link.Directed) : (b, a, false);
    }

    /// <summary>Each wanted link with the slot of its match, or -1. A match by id may have other ends.</summary>
    public (int Link, int Slot)[] Match(int[] wantedLinks, int[] heldLinks)
    {
        foreach (var link in wantedLinks.Where(link => wanted.Links[link].Id.Length > 0))
        {
            TryPair(link, held.Links.Find(wanted.Links[link].Id));
        }

        var free = heldLinks.Where(slot => !_isTaken[slot]).ToLookup(slot => EndsOf(held, slot));
        var nameless = wantedLinks.Where(link => wanted.Links[link].Id.Length == 0);
        foreach (var parallel in nameless.GroupBy(link => EndsOf(wanted.Topology, link)))
        {
            cancellation.ThrowIfCancellationRequested();
            MatchParallel([.. parallel], [.. free[parallel.Key]]);
        }

        return Array.ConvertAll(wantedLinks, link => (link, _matches[link]));
    }

    private static (double, double, double, string) ValuesOf(LinkRecord link)
    {
        var weights = (link.Weights ?? []).Select(weight => $"{weight.Value:R}={weight.Key}");
        var words = weights.Concat((link.Tags ?? []).Distinct().Select(tag => $"#{tag}"));
        return (link.Cost, link.Capacity, link.Delay, string.Join('\0', words.Order(StringComparer.Ordinal)));
    }

    /// <param name="slots">Oldest first, so that of equal links the older ones stay.</param>
    private void MatchParallel(List<int> links, List<int> slots)
    {
        if (links.Count > 1 || slots.Count > 1)
        {
            var equal = slots.ToLookup(slot => ValuesOf(held.Links[slot]));
            var groups = links.GroupBy(link => ValuesOf(wanted.Topology.Links[link]))
                .OrderBy(group => group.Key.Item4, StringComparer.Ordinal)
                .OrderBy(group => (group.Key.Item1, group.Key.Item2, group.Key.Item3)).ToList();
            groups.ForEach(group => PairInOrder(group, equal[group.Key]));
            links = [.. groups.SelectMany(group => group).Where(link => _matches[link] < 0)];
            slots = [.. slots.Where(slot => !_isTaken[slot]).OrderBy(slot => held.Links[slot].Cost)];
        }

        if ((long)links.Count * slots.Count is > 1 and <= MostPairsCompared)
        {
            var pairs = links.SelectMany(link => slots.Select(slot => (link, slot)));
            foreach (var (link, slot) in pairs.OrderBy(Distance))
            {
                TryPair(link, slot);
            }
        }
        else
        {
            PairInOrder(links, slots);
        }
    }

    private (int, double) Distance((int Link, int Slot) pair)
    {
        var (one, other) = (wanted.Topology.Links[pair.Link], held.Links[pair.Slot]);
        return (Differences(one, other).Count(), Math.Abs(one.Cost - other.Cost));
    }

    private void PairInOrder(IEnumerable<int> links, IEnumerable<int> slots)
    {
        foreach (var (link, slot) in links.Zip(slots))
        {
            TryPair(link, slot);
        }
    }

    private void TryPair(int link, int slot)
    {
        if (slot >= 0 && _matches[link] < 0 && !_isTaken[slot])
        {
            (_matches[link], _isTaken[slot]) = (slot, true);
        }
    }
}
