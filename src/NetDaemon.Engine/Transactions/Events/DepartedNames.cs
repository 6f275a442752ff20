using Google.Protobuf.Collections;
using NetDaemon.Engine.Model;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Engine.Transactions.Events;

/// <summary>A node's labels go with it, so its commit notes what people called it, for the log.</summary>
internal static class DepartedNames
{
    private const int MostNames = 256;
    private const int LongestName = 128;

    /// <summary>Comes before the events are made. Null where no node with a name leaves.</summary>
    public static FormerNames? Of(IList<Event> events, Topology topology)
    {
        if (!topology.MayHaveLabels)
        {
            return null;
        }

        FormerNames? former = null;
        for (var index = 0; index < events.Count && former?.Names.Count is not MostNames; index++)
        {
            if (events[index].Leave is { Id: var id } && topology.Nodes.Find(id) is >= 0 and var slot
                && topology.Nodes[slot].Labels is { } labels
                && (Label(labels, "label") ?? Label(labels, "name")) is { Length: <= LongestName } name)
            {
                (former ??= new FormerNames()).Names[id] = name;
            }
        }

        return former;
    }

    private static string? Label(MapField<string, string> labels, string key) =>
        labels.TryGetValue(key, out var text) && text.Length > 0 ? text : null;
}
