namespace NetDaemon.Benchmarks;

/// <summary>A measurement that `scripts/bench NAME` runs. It prints its figures as Markdown.</summary>
internal interface IBenchmark
{
    string Name { get; }

    string Description { get; }

    Task RunAsync();
}
