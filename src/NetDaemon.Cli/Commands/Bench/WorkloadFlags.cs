using System.CommandLine;
using NetDaemon.Cli.Commands.Files;
using NetDaemon.Cli.Common;
using NetDaemon.LoadTest.Workloads;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Bench;

/// <summary>The flags that say which network is loaded, and what happens to it.</summary>
internal static class WorkloadFlags
{
    public static readonly Argument<string?> Name = new Argument<string?>("WORKLOAD")
    {
        Description = $"One of {string.Join(", ", Workload.All.Select(workload => workload.Name))} [default: churn]",
        HelpName = "WORKLOAD",
        Arity = ArgumentArity.ZeroOrOne,
    }.AcceptOnlyFromAmong([.. Workload.All.Select(workload => workload.Name)]);

    private static readonly Option<int?> Nodes =
        Flags.Number("--nodes", 3, 10_000_000, "The size of the generated network [default: by workload]");

    private static readonly Option<int?> Seed =
        Flags.Number("--seed", 0, int.MaxValue, "The same seed gives the same network and events [default: 1]");

    private static readonly Option<int?> Trees =
        Flags.Number("--trees", 1, 100_000, "For groups [default: 20] and reservations [default: 50]");

    private static readonly Option<double?> Capacity =
        Flags.Number("--capacity", 0.001, 1e15, "Of a cluster [default: 20 times the mean demand]");

    private static readonly Option<string> Heuristic =
        new Option<string>("--heuristic") { Description = "The capacitated tree's join rule [default: cfod]" }
            .AcceptOnlyFromAmong("cod", "cfod", "bsa");

    private static readonly Option<int?> MoveBudget =
        Flags.Number("--move-budget", 0, int.MaxValue, "The capacitated tree's [default: 0]");

    private static readonly Option<string> Replay =
        new("--replay") { Description = "Send a recording in place of a workload", HelpName = "FILE" };

    private static readonly Option<string[]> Load = Values.ListOption(
        "--load", "FILE", "Take the network from a file, which the flags below describe as for `netd load`");

    public static Option[] All => [Replay, .. Generating];

    private static Option[] TreeFlags => [Capacity, Heuristic, MoveBudget];

    private static Option[] Generating => [Seed, Nodes, Trees, .. TreeFlags, Load, .. InputOptions.All];

    public static int SeedOf(ParseResult parsed) => parsed.GetValue(Seed) ?? 1;

    public static string[] InputsOf(ParseResult parsed) =>
        parsed.GetValue(Replay) is { } recording ? [recording] : parsed.GetValue(Load) ?? [];

    public static Workload WorkloadOf(ParseResult parsed) => (parsed.Has(Replay), parsed.GetValue(Name)) switch
    {
        (true, null) => Workload.Replay,
        (true, _) => throw new UsageException("Give a workload or --replay, not both."),
        (_, var name) => Workload.All.Single(workload => workload.Name == (name ?? "churn")),
    };

    public static async Task<Scenario> ScenarioAsync(ParseResult parsed, CancellationToken cancellation)
    {
        if (parsed.GetValue(Replay) is { } path)
        {
            parsed.Refuse("with --replay", Generating);
            return Recording.Read(Paths.ExistingFile(path));
        }

        var (workload, seed, loads) = (WorkloadOf(parsed), SeedOf(parsed), parsed.Has(Load));
        var hasGroups = workload.Motion is Motion.Groups or Motion.Reservations;
        parsed.Refuse($"with the workload {workload.Name}", hasGroups ? TreeFlags : [Trees]);
        parsed.Refuse(loads ? "with --load" : "without --load", loads ? [Nodes] : InputOptions.All);
        var nodes = parsed.GetValue(Nodes) ?? workload.Nodes;
        var tree = new CapacitatedTree
        {
            Capacity = parsed.GetValue(Capacity) ?? 0,
            Heuristic = Enum.Parse<JoinHeuristic>(parsed.GetValue(Heuristic) ?? "cfod", ignoreCase: true),
            MoveBudget = (uint)(parsed.GetValue(MoveBudget) ?? 0),
        };
        if (workload.Motion == Motion.Churn && !loads)
        {
            return MeshChurn.Create(nodes, seed, tree);
        }

        var terrain = loads
            ? await TerrainFile.ReadAsync(InputsOf(parsed), parsed, cancellation)
            : Terrain.Grid(nodes, seed);
        return workload.Motion switch
        {
            Motion.Churn => Failures.Rejoins(terrain, seed, tree),
            Motion.Flaps => Failures.Flaps(terrain, seed, tree),
            Motion.Regional => Failures.Regional(terrain, seed, tree),
            Motion.Reservations => Groups.Reserving(terrain, seed, parsed.GetValue(Trees) ?? 50),
            _ => Groups.Create(terrain, seed, parsed.GetValue(Trees) ?? 20),
        };
    }
}
