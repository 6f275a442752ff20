using Google.Protobuf;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Testing.Histories;

/// <summary>
/// Requests that are valid however the writers interleave, and of which none can be lost or repeated unnoticed.
/// Each joins a node that is named by its stamp, and takes away one that its writer joined earlier.
/// </summary>
internal static class Workload
{
    /// <summary>The first request of a network, which makes the root and the trees.</summary>
    public static readonly Stamp Founding = new("root", 1);

    private const ulong NodesOfAWriter = 12;

    public static ApplyRequest RequestOf(string network, Stamp stamp, int ballastBytes)
    {
        var (id, root, place) = (stamp.ToString(), Founding.ToString(), stamp.Sequence * 37 + stamp.Producer[^1]);
        var node = new Node { Id = id, Position = new Position { X = place % 101, Y = place % 89 } };
        node.Labels["ballast"] = new string('x', ballastBytes);
        var request = new ApplyRequest { Network = network, Producer = stamp.Producer, Sequence = stamp.Sequence };
        if (stamp == Founding)
        {
            var everyone = new TreeSpec { Name = "all", Bottleneck = new() { Source = root, SpanAll = true } };
            request.Events.Add([Join(node), Make.Capacitated("access", 4, root), MakeMulticast.Create(everyone)]);
            return request;
        }

        request.Events.Add(stamp.Sequence % 3 == 0 ? Join(node, Link(id, root, cost: place % 50)) : Join(node));
        if (stamp.Sequence > NodesOfAWriter)
        {
            request.Events.Add(Leave((stamp with { Sequence = stamp.Sequence - NodesOfAWriter }).ToString()));
        }

        return request;
    }

    public static Stamp StampOf(IEnumerable<Event> events) =>
        events.FirstOrDefault()?.Join?.Node.Id.Split('-') is [var producer, var sequence]
            ? new Stamp(producer, ulong.Parse(sequence, null))
            : default;

    public static int Digest(IEnumerable<IMessage> messages)
    {
        var digest = new HashCode();
        foreach (var message in messages)
        {
            digest.AddBytes(message.ToByteArray());
        }

        return digest.ToHashCode();
    }

    public static int Digest(IEnumerable<KeyValuePair<string, TreeSummary>> summaries) =>
        Digest(summaries.OrderBy(tree => tree.Key, StringComparer.Ordinal).Select(tree => tree.Value));
}
