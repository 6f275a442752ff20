using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests;

/// <summary>A mesh with very uneven demands, and its tree. Odd seeds have ties, more roots and some links.</summary>
internal static class UnevenMesh
{
    public static List<Event> Events(int seed, int nodes)
    {
        var (random, isOdd) = (new Random(seed), seed % 2 == 1);
        List<Event> events = [.. random.GetItems([0.0, 1, 7, 60, 60, 150], nodes)
            .Select((demand, node) => Make.Join($"{node}", Coordinate(), Coordinate(), demand))];
        for (var node = 0; isOdd && node < 60; node += 2)
        {
            events.Add(Make.AddLink($"{node}", $"{node + 100}", random.Next(50)));
            events.Add(Make.FailLink("0", $"{node + 201}"));
        }

        return [.. events, isOdd ? Make.Capacitated("t", 100, "0", "1") : Make.Capacitated("t", 100, "0")];

        double Coordinate() => isOdd ? random.Next(80) : 80 * random.NextDouble();
    }
}
