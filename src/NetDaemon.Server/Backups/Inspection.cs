using System.Text.Json.Serialization;
using Google.Protobuf;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Publishing;
using NetDaemon.Storage;
using NetDaemon.Storage.Backups;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Backups;

/// <summary>A network that was rebuilt, and whose trees are valid.</summary>
/// <param name="FormatVersion">The lowest that can hold it as it is now.</param>
internal sealed record SoundNetwork(
    string Name, ulong Revision, int Nodes, int Links, int Trees, [property: JsonIgnore] int FormatVersion)
{
    /// <summary>
    /// A constraint that a tree breaks. That is no damage: release 0.2.0 stored constraints without keeping them, such
    /// a tree may since have reached data of any version, and a daemon brings it within them.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Warning { get; init; }
}

/// <summary>
/// Rebuilds networks as a daemon would, one at a time, and throws a <see cref="JournalException"/> at the first fault.
/// </summary>
internal static class Inspection
{
    public static List<SoundNetwork> Of(IJournal journal, CancellationToken cancellation)
    {
        List<SoundNetwork> sound = [];
        foreach (var stored in journal.ReadNetworks().OrderBy(NameOf, StringComparer.Ordinal))
        {
            cancellation.ThrowIfCancellationRequested();
            var state = Recovery.Load(stored, journal, new History(0, new HistoryBudget(0)), Limits.None).Engine.State;
            sound.Add(Audit(state, fault => Recovery.Damaged(stored, journal, fault)));
        }

        return sound;

        static string NameOf(StoredNetwork stored) => stored.Header.Network.Name;
    }

    /// <summary>Checks the whole file's checksums, and rebuilds the networks that are wanted.</summary>
    public static List<SoundNetwork> Of(BackupReader backup, Func<string, bool> wanted, CancellationToken cancellation)
    {
        List<SoundNetwork> sound = [];
        foreach (var (head, parts) in backup.Networks().Where(saved => wanted(saved.Network.Network.Name)))
        {
            var engine = new NetworkEngine(head.Network, Limits.None, head.Revision);
            try
            {
                Require.Name("network.name", head.Network.Name);
                foreach (var part in parts)
                {
                    cancellation.ThrowIfCancellationRequested();
                    engine.Install(SnapshotPart.Parser.ParseFrom(part));
                }
            }
            catch (Exception error) when (error is InvalidProtocolBufferException
                or not (JournalException or IOException or OperationCanceledException))
            {
                // Installing trusts its input, so parts that no daemon wrote may fail in any way.
                throw backup.Damaged($"network {head.Network.Name} cannot be rebuilt ({error.Message})", error);
            }

            sound.Add(Audit(engine.State, fault => backup.Damaged($"in network {head.Network.Name}, {fault}")));
        }

        return sound;
    }

    private static SoundNetwork Audit(NetworkState state, Func<string, JournalException> damaged) =>
        state.FirstFault() is not { } breach ? Describe(state)
        : state.FirstFault(judgesConstraints: false) is { } fault ? throw damaged(fault)
        : Describe(state) with { Warning = breach };

    private static SoundNetwork Describe(NetworkState state) => new(
        state.Topology.Network.Name,
        state.Revision,
        state.Topology.NodeCount,
        state.Topology.DeclaredLinkCount,
        state.Trees.Count,
        NeededFormat.Of(state));
}
