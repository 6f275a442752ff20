namespace NetDaemon.Server.Cluster;

/// <summary>
/// Decides who should own what, from how many networks each member has. Every daemon that sees the same numbers
/// decides the same, and does only its own part, so none has to lead.
/// </summary>
internal sealed class OwnerSpread(IEnumerable<(string Member, int Networks)> loads)
{
    private readonly SortedSet<(int Networks, string Member)> _members = new(
        loads.Select(load => (load.Networks, load.Member)),
        Comparer<(int Networks, string Member)>.Create((one, other) => one.Networks != other.Networks
            ? one.Networks.CompareTo(other.Networks)
            : string.CompareOrdinal(one.Member, other.Member)));

    /// <summary>Gives one more network to the member that has the fewest.</summary>
    public string TakeCandidate() => Add(_members.Min, 1);

    /// <summary>The fewest moves after which no member has two networks more than another.</summary>
    public IEnumerable<(string From, string To)> Moves()
    {
        while (_members.Max.Networks - _members.Min.Networks > 1)
        {
            yield return (Add(_members.Max, -1), TakeCandidate());
        }
    }

    private string Add((int Networks, string Member) load, int change)
    {
        _members.Remove(load);
        _members.Add((load.Networks + change, load.Member));
        return load.Member;
    }
}
