using NetDaemon.Algorithms.Graphs;

namespace NetDaemon.Algorithms.Routing.Ordered;

/// <param name="Packets">For each stop, the packet that visits it.</param>
internal sealed record Itinerary(double Cost, int[] Packets);

/// <summary>
/// The cheapest way for k packets to visit n stops in order (Andreica and Tapus, section 7). The paper's tables
/// grow as n^k. But a packet comes to a stop from its start or from an earlier stop, and leaves each of those at most
/// once, so this is a <see cref="StopAssignment"/>. Exact; one search from each distinct node, then O(k n²). Both
/// forms give null where the stops cannot all be reached.
/// </summary>
internal sealed class OrderedRoutes(Graph graph, double[] weights, SearchBudget budget)
{
    /// <summary>The stops are requests, met one after another, each by any packet.</summary>
    public Itinerary? Serve(int[] starts, int[] stops) => Assign([.. starts.Select(node => (node, 0))], stops);

    /// <summary>
    /// The stops are distinct, the starts are among them and include the first, and a packet only moves on to a
    /// later stop.
    /// </summary>
    public Itinerary? Cover(int[] starts, int[] stops)
    {
        // A start is visited by its own packet. No other gains by calling there, as the distances are shortest.
        var packetsAt = starts.Index().ToLookup(start => start.Item, start => start.Index);
        List<int> others = [];
        List<(int Packet, int FirstStop)> joining = [];
        foreach (var stop in stops)
        {
            joining.AddRange(packetsAt[stop].Select(packet => (packet, others.Count)));
            if (!packetsAt.Contains(stop))
            {
                others.Add(stop);
            }
        }

        if (Assign([.. joining.Select(start => (starts[start.Packet], start.FirstStop))], [.. others]) is not { } found)
        {
            return null;
        }

        var visitors = new Queue<int>(found.Packets.Select(start => joining[start].Packet));
        var packets = Array.ConvertAll(
            stops, stop => packetsAt.Contains(stop) ? packetsAt[stop].First() : visitors.Dequeue());
        return found with { Packets = packets };
    }

    private Itinerary? Assign((int Node, int FirstStop)[] starts, int[] stops)
    {
        if (starts.Length == 0 || stops.Length == 0)
        {
            return stops.Length == 0 ? new Itinerary(0, []) : null;
        }

        var distances = new StopDistances(graph, weights, [.. starts.Select(start => start.Node)], stops, budget);
        var places = Array.ConvertAll(stops, distances.PlaceOf);
        Departure[] departures =
        [
            .. stops.Select((node, stop) => new Departure(stop + 1, distances.From(node))),
            .. starts.Select(start => new Departure(start.FirstStop, distances.From(start.Node))),
        ];

        var (cost, packets) = (0.0, new int[stops.Length]);
        foreach (var (stop, departure) in new StopAssignment(departures, places, budget.Cancellation).Solve().Index())
        {
            packets[stop] = departure < stops.Length ? packets[departure] : departure - stops.Length;
            cost += departures[departure].Distances[places[stop]];
        }

        return double.IsFinite(cost) ? new Itinerary(cost, packets) : null;
    }
}
