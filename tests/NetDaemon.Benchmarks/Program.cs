using NetDaemon.Benchmarks;
using NetDaemon.Benchmarks.Cliffs;
using NetDaemon.Benchmarks.Comparison;

if (args is [CompareCommand.Name, .. var arguments])
{
    return await CompareCommand.RunAsync(arguments);
}

if (args is [CliffsCommand.Name, .. var shapes])
{
    return CliffsCommand.Run(shapes);
}

var all = typeof(IBenchmark).Assembly.GetTypes()
    .Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(IBenchmark)))
    .Select(type => (IBenchmark)Activator.CreateInstance(type)!)
    .ToDictionary(benchmark => benchmark.Name);

if (args.Length == 0 || !args.All(all.ContainsKey))
{
    Console.Error.WriteLine("Usage: scripts/bench NAME...\n");
    Console.Error.WriteLine($"  {CompareCommand.Name,-14}{CompareCommand.Description}; see its --help");
    Console.Error.WriteLine($"  {CliffsCommand.Name,-14}{CliffsCommand.Description}; see its --help");
    foreach (var (name, benchmark) in all.OrderBy(entry => entry.Key))
    {
        Console.Error.WriteLine($"  {name,-14}{benchmark.Description}");
    }

    return 2;
}

foreach (var name in args)
{
    Console.WriteLine($"\n## {all[name].Description}\n");
    await all[name].RunAsync();
}

return 0;
