using System.Globalization;
using NetDaemon.Algorithms.Spatial;
using NetDaemon.Testing;
using NetDaemon.Testing.Capacitated;
using NetDaemon.V1;

namespace NetDaemon.Benchmarks.Capacitated;

/// <summary>`netd solve` on real wind farms, with and without constraints.</summary>
internal abstract class FarmsBenchmark(double seconds, int[] capacities) : IBenchmark
{
    private const int ExactTurbines = 18;

    private static readonly string[] Farms =
        ["horns-rev-1", "race-bank", "thanet", "moray-east", "gwynt-y-mor", "london-array"];

    // By MILP, in DTU's notebooks. Its model also obeys the farm's border, and lets a feeder bend.
    private static readonly (string Farm, int Capacity, double Length)[] OptiWindNet =
        [("moray-east", 7, 143_300), ("gwynt-y-mor", 6, 129_981), ("race-bank", 5, 87_803)];

    private readonly Dictionary<string, Layout> _solved = [];

    public abstract string Name { get; }

    public abstract string Description { get; }

    private static Farm Read(string name) => new(name, [.. File.ReadLines(Checkout.PublicData($"windfarms/{name}.csv")!)
        .Skip(1).Select(line => line.Split(','))
        .Select(cells => new Place(cells[0], Number(cells[1]), Number(cells[2]), cells[3] == "substation"))]);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string Gap(double ratio) => $"{ratio - 1:+0.00%;-0.00%;0%}";

    public async Task RunAsync()
    {
        if (Checkout.PublicData("windfarms/london-array.csv") is null)
        {
            Console.WriteLine(Checkout.Absent("windfarms"));
            return;
        }

        await WithoutCrossingsAsync();
        await BesideOptiWindNetAsync();
        await AsStringsAsync();
        Console.WriteLine("\n### London Array with --max-root-load 88\n");
        Measure.Header("Capacity", "Length", "Longer by", "Waiting");
        foreach (var capacity in capacities)
        {
            var free = await SolveAsync(Read("london-array"), capacity);
            var even = await SolveAsync(Read("london-array"), capacity, "--max-root-load", "88");
            Measure.Row($"{capacity}", $"{even.Length:N0} m", Gap(even.Length / free.Length), $"{even.Waiting}");
        }
    }

    private async Task WithoutCrossingsAsync()
    {
        Console.WriteLine($"\n### Without crossings, after {seconds} s\n");
        Measure.Header("Farm", "Capacity", "Free", "Its crossings", "Without", "Crossings", "Waiting", "Longer by");
        List<double> ratios = [];
        foreach (var (farm, capacity) in Cases())
        {
            var (free, plane) = (await SolveAsync(farm, capacity), await SolveAsync(farm, capacity, "--no-crossings"));
            ratios.Add(plane.Length / free.Length);
            Measure.Row(
                farm.Name, $"{capacity}", $"{free.Length:N0} m", $"{free.Crossings}", $"{plane.Length:N0} m",
                $"{plane.Crossings}", $"{plane.Waiting}", Gap(ratios[^1]));
        }

        Console.WriteLine($"\nLonger by {Gap(ratios.Average())} on average, and by {Gap(ratios.Max())} at most.");
    }

    private async Task BesideOptiWindNetAsync()
    {
        Console.WriteLine("\n### Beside OptiWindNet, without crossings\n");
        Measure.Header("Farm", "Capacity", "OptiWindNet", "Here", "Longer by");
        foreach (var (farm, capacity, length) in OptiWindNet)
        {
            var ours = (await SolveAsync(Read(farm), capacity, "--no-crossings")).Length;
            Measure.Row(farm, $"{capacity}", $"{length:N0} m", $"{ours:N0} m", Gap(ours / length));
        }
    }

    private async Task AsStringsAsync()
    {
        Console.WriteLine($"\n### Strings on the fewest feeders, and the {ExactTurbines} turbines nearest to a root\n");
        Measure.Header("Farm", "Capacity", "Gates for a root", "Length", "Waiting", "The nearest, over their optimum");
        foreach (var (farm, capacity) in Cases())
        {
            var root = Array.Find(farm.Places, place => place.IsRoot)!;
            Place[] nearest = [.. farm.Places.Where(place => !place.IsRoot)
                .OrderBy(place => double.Hypot(place.X - root.X, place.Y - root.Y)).Take(ExactTurbines)];
            var cut = new Farm($"{farm.Name}-cut", [root, .. nearest]);
            var optimum = ExactStrings.Length(
                (root.X, root.Y), [.. nearest.Select(place => (place.X, place.Y))], capacity,
                cut.FewestGates(capacity));
            var (whole, part) = (await StringsAsync(farm, capacity), await StringsAsync(cut, capacity));
            Measure.Row(
                farm.Name, $"{capacity}", $"{farm.FewestGates(capacity)}", $"{whole.Length:N0} m",
                $"{whole.Waiting + part.Waiting}", Gap(part.Length / optimum));
        }

        Task<Layout> StringsAsync(Farm farm, int capacity) =>
            SolveAsync(farm, capacity, "--max-children", "1", "--max-gates", $"{farm.FewestGates(capacity)}");
    }

    private IEnumerable<(Farm Farm, int Capacity)> Cases() =>
        Farms.Select(Read).SelectMany(farm => capacities.Select(capacity => (farm, capacity)));

    private async Task<Layout> SolveAsync(Farm farm, int capacity, params string[] flags)
    {
        var key = $"{farm.Name} {capacity} {string.Join(' ', flags)}";
        if (!_solved.TryGetValue(key, out var layout))
        {
            var table = farm.Places.Select(place => $"{place.Id},{place.X},{place.Y}");
            var roots = farm.Places.Where(place => place.IsRoot).SelectMany(root => (string[])["--root", root.Id]);
            var time = farm.Places.Length <= ExactTurbines + 1 ? Math.Min(seconds, 1) : seconds;
            var result = await Netd.RunAsync(
                ["solve", "-", "--capacity", $"{capacity}", "--seconds", $"{time}", "--json", .. roots, .. flags],
                string.Join('\n', table.Prepend("id,x,y")));
            _solved[key] = layout = result.Status == 0
                ? farm.LayoutOf(TreeDelta.Parser.ParseJson(result.Output))
                : throw new InvalidOperationException(result.Errors);
        }

        return layout;
    }

    private sealed record Place(string Id, double X, double Y, bool IsRoot);

    private sealed record Layout(double Length, int Crossings, uint Waiting);

    private sealed record Farm(string Name, Place[] Places)
    {
        /// <summary>For each root.</summary>
        public int FewestGates(int capacity) => (int)Math.Ceiling(
            (double)Places.Count(place => !place.IsRoot) / capacity / Places.Count(place => place.IsRoot));

        public Layout LayoutOf(TreeDelta tree)
        {
            var points = Places.ToDictionary(place => place.Id, place => Metric.Plane.Embed(place.X, place.Y));
            var lines = tree.Changes.Where(node => node.Parent.Length > 0)
                .Select(node => new Segment(points[node.Node], points[node.Parent])).ToList();
            return new Layout(
                lines.Sum(line => Metric.Plane.Distance(line.A, line.B)),
                lines.Sum(line => lines.Count(other => line.Crosses(other, Metric.Plane))) / 2,
                tree.Summary.Unattached);
        }
    }
}

/// <summary>NETD_CAPACITIES lists other capacities.</summary>
internal sealed class AllFarmsBenchmark() : FarmsBenchmark(
    seconds: 10,
    [.. (Environment.GetEnvironmentVariable("NETD_CAPACITIES") ?? "5,6,7,8").Split(',').Select(int.Parse)])
{
    public override string Name => "farms";

    public override string Description => "Wind farms without crossings, as strings, and with balanced substations";
}

internal sealed class ShortFarmsBenchmark() : FarmsBenchmark(seconds: 2, capacities: [7])
{
    public override string Name => "farms-short";

    public override string Description => "The same farms at one capacity, with two seconds for each search";
}
