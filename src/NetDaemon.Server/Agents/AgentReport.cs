using NetDaemon.Engine.Snapshots;
using NetDaemon.V1;

namespace NetDaemon.Server.Agents;

/// <summary>An agent's last report, and what the history has shown about it since.</summary>
/// <param name="Installed">Null where it holds nothing of this history.</param>
/// <param name="Time">When it came, as a timestamp.</param>
internal sealed record AgentReport(
    string Node, WatchFilter Filter, ulong? Installed, InstallFailure? Failure, long Time)
{
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public bool TakesTurns { get; init; }

    /// <summary>The daemon's kinds of tree that it does not know.</summary>
    public IReadOnlyList<TreeTraits> LackedKinds { get; init; } = [];

    /// <summary>It lacks nothing that concerns it up to this revision. Changed under its ledger's lock.</summary>
    public ulong? ClearThrough { get; set; } = Installed;

    /// <summary>The revision after <see cref="ClearThrough"/> concerns it. Changed under its ledger's lock.</summary>
    public bool IsBehind { get; set; }

    /// <summary>Whether it has installed as much of a revision as it can.</summary>
    public bool HasReached(ulong revision) => Installed >= revision || Failure?.Revision >= revision;
}
