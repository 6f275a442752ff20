using NetDaemon.Engine;
using NetDaemon.Storage;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Server.Networks;

/// <summary>How many nodes and declared links a network has.</summary>
internal readonly record struct NetworkSize(int Nodes, int Links)
{
    public static NetworkSize Of(NetworkState state) => new(state.Topology.NodeCount, state.Topology.DeclaredLinkCount);
}

/// <summary>
/// A network's figures at its latest revision on disk. They follow the commits before those are acknowledged, so
/// listings and metrics are current without waiting for the writer. For any thread.
/// </summary>
internal sealed class DurableStatus(NetworkHeader header)
{
    private readonly Lock _lock = new();
    private SortedDictionary<string, TreeSummary> _trees = new(StringComparer.Ordinal);
    private NetworkSize _size;

    public ulong Revision { get; private set; }

    /// <summary>Whether any tree has had a bandwidth since the network was read.</summary>
    public bool HasHadReservations { get; private set; }

    public void Reset(NetworkState state)
    {
        var trees = new SortedDictionary<string, TreeSummary>(StringComparer.Ordinal);
        foreach (var tree in state.Trees)
        {
            trees[tree.Name] = tree.Summary;
            HasHadReservations |= tree.Definition.Bandwidth > 0;
        }

        lock (_lock)
        {
            (_trees, _size, Revision) = (trees, NetworkSize.Of(state), state.Revision);
        }
    }

    public void Follow(CommitBatch batch)
    {
        lock (_lock)
        {
            foreach (var (name, summary) in batch.Trees)
            {
                if (summary is null)
                {
                    _trees.Remove(name);
                }
                else
                {
                    _trees[name] = summary;
                }
            }

            (_size, Revision) = (batch.SizeAfter, batch.Encoded[^1].Revision);
            HasHadReservations |= batch.GivesBandwidth;
        }
    }

    public NetworkStatus Read()
    {
        lock (_lock)
        {
            return new NetworkStatus
            {
                Network = header.Network,
                Cursor = new Cursor { History = header.HistoryOfCursors, Revision = Revision },
                Nodes = (uint)_size.Nodes,
                Links = (uint)_size.Links,
                Trees = { _trees },
            };
        }
    }
}
