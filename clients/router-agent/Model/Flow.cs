using NetDaemon.V1;

namespace NetDaemon.Agent.Model;

/// <summary>Where one tree's packets come from and go to at one router.</summary>
/// <param name="From">The neighbours whose multicast packets are taken. A route takes packets from anywhere.</param>
/// <param name="To">The neighbours that get copies, or a route's one next hop.</param>
/// <param name="Source">Packets are taken from the hosts too.</param>
/// <param name="Receiver">The hosts get copies too.</param>
internal sealed record Flow(Traffic Traffic, Hop[] From, Hop[] To, bool Source, bool Receiver)
{
    public static Flow Of(TreePlan tree)
    {
        Hop[] parent = tree.Parent is null ? [] : [tree.Parent];
        var (from, to) = tree.Traffic switch
        {
            Traffic.Up => ([], parent),
            Traffic.Down => (parent, tree.Children),
            _ => ((Hop[])[.. parent, .. tree.Children], (Hop[])[.. parent, .. tree.Children]),
        };
        return new Flow(tree.Traffic, from, to, tree.Source, tree.Receiver);
    }

    public bool Equals(Flow? other) =>
        other is not null && Traffic == other.Traffic && Source == other.Source && Receiver == other.Receiver
        && From.AsSpan().SequenceEqual(other.From) && To.AsSpan().SequenceEqual(other.To);

    public override int GetHashCode()
    {
        var hash = (Source ? 1 : 0) + (Receiver ? 2 : 0) + (From is [var first, ..] ? first.GetHashCode() : 0);
        foreach (var hop in To)
        {
            hash = (31 * hash) + hop.GetHashCode();
        }

        return hash;
    }
}
