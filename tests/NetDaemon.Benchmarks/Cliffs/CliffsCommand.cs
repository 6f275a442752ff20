namespace NetDaemon.Benchmarks.Cliffs;

/// <summary>Runs awkward inputs at a tenth of their size and in full, and compares the processor times.</summary>
internal static class CliffsCommand
{
    public const string Name = "cliffs";

    public const string Description = "Awkward inputs at two sizes, in processor time";

    private static readonly Shape[] Shapes = [.. CapacitatedShapes.All, .. MulticastShapes.All];

    public static int Run(string[] names)
    {
        if (names.Except(Shapes.Select(shape => shape.Name)).Any())
        {
            Console.Error.WriteLine($"Usage: scripts/bench {Name} [SHAPE...]\n");
            Array.ForEach(Shapes, shape => Console.Error.WriteLine($"  {shape.Name,-14}{shape.Description}"));
            return 2;
        }

        Measure.Header("Input", "Request", "A tenth of the size", "Full size", "Ratio", "Placements changed");
        foreach (var shape in Shapes.Where(shape => names is [] || names.Contains(shape.Name)))
        {
            // The first run is for the compiler.
            _ = shape.Run(shape.Size / 10).Count();
            foreach (var (small, full) in shape.Run(shape.Size / 10).ToArray().Zip(shape.Run(shape.Size)))
            {
                Measure.Row(
                    shape.Description,
                    full.Request,
                    Measure.Show(small.Seconds),
                    Measure.Show(full.Seconds),
                    $"{full.Seconds / small.Seconds:0.0}",
                    $"{full.Placements:N0}");
            }
        }

        return 0;
    }
}
