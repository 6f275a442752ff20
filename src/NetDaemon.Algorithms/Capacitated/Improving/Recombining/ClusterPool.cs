using System.Runtime.InteropServices;
using NetDaemon.Algorithms.Capacitated.Improving.Regions;

namespace NetDaemon.Algorithms.Capacitated.Improving.Recombining;

/// <summary>
/// The clusters that a search has visited, each once, and a price for each terminal by which to rank them.
/// </summary>
internal sealed class ClusterPool(int terminals, Random random)
{
    private const int Largest = 100_000;

    private readonly long[] _signatures = [.. Enumerable.Range(0, terminals).Select(_ => random.NextInt64())];
    private Dictionary<long, Column> _columns = [];

    public double[] Prices { get; } = new double[terminals];

    public void Add(Group group)
    {
        var signature = 0L;
        foreach (var member in group.Members)
        {
            signature ^= _signatures[member.Terminal];
        }

        if (group.Count > 0 && double.IsFinite(group.Cost) && _columns.Count < Largest)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(_columns, signature, out _) ??= new Column(group);
        }
    }

    /// <summary>For each terminal, the columns of least reduced cost that hold it.</summary>
    public IEnumerable<Column> Promising(int forEachTerminal)
    {
        // The dearest that is kept is on top.
        var best = Array.ConvertAll(Prices, _ => new PriorityQueue<Column, double>());
        foreach (var column in _columns.Values)
        {
            var gain = -column.ReducedCost(Prices);
            foreach (var terminal in column.Terminals)
            {
                if (best[terminal].Count < forEachTerminal)
                {
                    best[terminal].Enqueue(column, gain);
                }
                else
                {
                    best[terminal].EnqueueDequeue(column, gain);
                }
            }
        }

        return best.SelectMany(columns => columns.UnorderedItems).Select(kept => kept.Element).Distinct();
    }

    /// <summary>Lowers the prices until no column costs less than its terminals.</summary>
    public void Discount()
    {
        foreach (var column in _columns.Values)
        {
            if (column.ReducedCost(Prices) is < 0 and var reduced)
            {
                Array.ForEach(column.Terminals, terminal => Prices[terminal] += reduced / column.Terminals.Length);
            }
        }
    }

    /// <summary>Drops the columns of highest reduced cost once the pool is half full.</summary>
    public void Thin() => _columns = _columns.Count > Largest / 2
        ? new(_columns.OrderBy(column => column.Value.ReducedCost(Prices)).Take(Largest / 4))
        : _columns;
}
