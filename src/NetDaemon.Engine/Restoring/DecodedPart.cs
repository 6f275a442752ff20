using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.Storage.V1;

namespace NetDaemon.Engine.Restoring;

/// <summary>
/// A part of a stored snapshot, decoded on any thread. Most of a large snapshot is plain nodes and placements. The
/// generated parser makes a dozen objects for each, so those are read by hand, and it gets the rest.
/// </summary>
internal sealed class DecodedPart
{
    private readonly PlainNodes? _nodes;
    private readonly PlainPlacements? _placements;

    public DecodedPart(SnapshotPart whole) => Rest = whole;

    public DecodedPart(byte[] bytes, Topology topology)
    {
        var part = new FieldReader(bytes, 0, bytes.Length);
        _nodes = new PlainNodes(ref part, topology);
        _placements = PlainPlacements.Read(bytes);
        Rest = _placements is null ? SnapshotPart.Parser.ParseFrom(part.Rest) : new() { Trees = { _placements.Rest } };
    }

    /// <summary>What is installed after the plain nodes and placements.</summary>
    public SnapshotPart Rest { get; }

    public void InstallPlain(Topology topology, TreeSet trees)
    {
        _nodes?.InstallIn(topology);
        _placements?.InstallIn(trees.Require("tree", _placements.Rest.Tree), topology);
    }
}
