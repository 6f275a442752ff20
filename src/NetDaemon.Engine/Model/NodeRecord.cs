using Google.Protobuf.Collections;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.V1;

namespace NetDaemon.Engine.Model;

/// <summary>What the topology holds about a node. The default value is a slot with no node in it.</summary>
internal readonly record struct NodeRecord : ISlotRecord
{
    /// <summary>Stays readable after a leave, until the request ends.</summary>
    public string Id { get; init; }

    public long Order { get; init; }

    /// <summary>In <see cref="Millionths"/>.</summary>
    public long Demand { get; init; }

    public double X { get; init; }

    public double Y { get; init; }

    /// <summary>Null for none. Shared between forks, and never changed.</summary>
    public MapField<string, string>? Labels { get; init; }

    public bool HasPosition { get; init; }

    public bool Down { get; init; }

    public bool Exists => Order != 0;

    public bool IsUp => Exists && !Down;

    /// <param name="node">A message to use again.</param>
    public Node ToMessage(Node? node = null)
    {
        node ??= new Node();
        (node.Id, node.Demand, node.Down) = (Id, (double)Demand / Millionths.One, Down);
        node.Position = HasPosition ? node.Position ?? new Position() : null;
        node.Position?.X = X;
        node.Position?.Y = Y;
        node.Labels.Clear();
        if (Labels is not null)
        {
            node.Labels.Add(Labels);
        }

        return node;
    }
}
