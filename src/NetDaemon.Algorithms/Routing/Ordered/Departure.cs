namespace NetDaemon.Algorithms.Routing.Ordered;

/// <summary>A place that one packet may leave: its start, or a stop that it has visited.</summary>
/// <param name="FirstStop">The earliest stop that it may go on to.</param>
/// <param name="Distances">From here to each place, as <see cref="StopDistances"/> numbers them.</param>
internal readonly record struct Departure(int FirstStop, double[] Distances);
