using System.Net;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Routes;
using NetDaemon.Server.Common;
using NetDaemon.Server.Credentials;

namespace NetDaemon.Server.Settings;

internal sealed record DaemonOptions
{
    public required string DataFolder { get; init; }

    /// <summary>For gRPC. Port 0 picks a free one.</summary>
    public IPEndPoint Listen { get; init; } = new(IPAddress.Loopback, 0);

    /// <summary>Null for no HTTP port.</summary>
    public IPEndPoint? Http { get; init; }

    public AccessOptions Access { get; init; } = new();

    public WebOptions Web { get; init; } = new();

    /// <summary>Null for a daemon on its own, with its data folder.</summary>
    public ClusterOptions? Cluster { get; init; }

    public Limits Limits { get; init; } = new();

    public RouteLimits Routes { get; init; } = new();

    /// <summary>Past it nothing may grow. The other half is for failures, reads, snapshots and garbage.</summary>
    public long MemoryBytes { get; init; } = MemoryLimit.AvailableBytes / 2 >> 20 << 20;

    public int Networks { get; init; } = 10_000;

    /// <summary>Streaming calls that are open, over all connections.</summary>
    public int Streams { get; init; } = 100_000;

    /// <summary>Long questions that run or wait.</summary>
    public int Searches { get; init; } = 10_000;

    /// <summary>How many of those run at once.</summary>
    public int SearchThreads { get; init; } = 4 * Environment.ProcessorCount;

    public int Optimizations { get; init; } = 16;

    public int RequestBytes { get; init; } = 65 << 20;

    /// <summary>How far a network's commits may run ahead of the disk, and a stream's answers of its reader.</summary>
    public long QueuedBytes { get; init; } = 32 << 20;

    /// <summary>What one network keeps for subscribers that resume or lag.</summary>
    public long HistoryBytes { get; init; } = 64 << 20;

    /// <summary>The same, for all networks together.</summary>
    public long DaemonHistoryBytes { get; init; } = 512 << 20;

    /// <summary>How many of each network's revisions stay on disk for the log, though memory has let them go.</summary>
    public int LogRevisions { get; init; }

    /// <summary>The least size of commits between two snapshots. A large network waits for more.</summary>
    public long SnapshotAfterBytes { get; init; } = 4 << 20;

    /// <summary>
    /// How many nodes of each tree the daemon may move in a minute, to optimise an idle network; 0 for never.
    /// </summary>
    public uint IdleMovesPerMinute { get; init; }

    public TimeProvider Time { get; init; } = TimeProvider.System;
}
