namespace NetDaemon.Algorithms.Tests.Routing;

/// <summary>The dynamic programs of Andreica and Tapus, section 7. A state is where the packets are, sorted.</summary>
internal static class PaperTables
{
    /// <summary>The first table. It holds only where the k packets start at the first k stops.</summary>
    public static double Cover(int packets, int[] stops, double[][] distance)
    {
        var table = new Dictionary<string, double> { [Key(Enumerable.Range(0, packets))] = 0 };
        for (var next = packets; next < stops.Length; next++)
        {
            table = SendOne(table, next, from => distance[stops[from]][stops[next]]);
        }

        return table.Values.Min();
    }

    /// <summary>The second table, with the packet that moved last at r(i).</summary>
    public static double Serve(int[] starts, int[] stops, double[][] distance) => stops.Aggregate(
        new Dictionary<string, double> { [Key(starts)] = 0 },
        (table, stop) => SendOne(table, stop, from => distance[from][stop])).Values.Min();

    private static Dictionary<string, double> SendOne(
        Dictionary<string, double> table, int to, Func<int, double> costFrom)
    {
        Dictionary<string, double> next = [];
        foreach (var (places, cost) in table)
        {
            for (var packet = 0; packet < places.Length; packet++)
            {
                var key = Key([.. places.Remove(packet, 1), to]);
                next[key] =
                    Math.Min(next.GetValueOrDefault(key, double.PositiveInfinity), cost + costFrom(places[packet]));
            }
        }

        return next;
    }

    private static string Key(IEnumerable<int> places) => string.Concat(places.Order().Select(place => (char)place));
}
