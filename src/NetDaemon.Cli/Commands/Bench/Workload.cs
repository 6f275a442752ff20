namespace NetDaemon.Cli.Commands.Bench;

internal enum Motion
{
    Churn,
    Flaps,
    Regional,
    Groups,
    Reservations,
    Recorded,
}

/// <summary>A named kind of load, with the defaults that make it what its name says.</summary>
internal sealed record Workload(
    string Name, Motion Motion, int Nodes = 10_000, int Networks = 1, int Subscribers = 1, double Queries = 0)
{
    public static readonly Workload Replay = new("replay", Motion.Recorded);

    public static readonly Workload[] All =
    [
        new("churn", Motion.Churn),
        new("flaps", Motion.Flaps),
        new("regional", Motion.Regional),
        new("groups", Motion.Groups),
        new("reservations", Motion.Reservations, Nodes: 1000),
        new("queries", Motion.Flaps, Queries: 1000),
        new("subscribers", Motion.Churn, Nodes: 1000, Subscribers: 1000),
        new("networks", Motion.Churn, Nodes: 200, Networks: 100),
    ];
}
