using Google.Protobuf.Collections;

namespace NetDaemon.V1;

/// <summary>The places where an event can name causes.</summary>
internal static class EventCauses
{
    public static bool AreIn(Event change) => change.Cause.Length > 0 || change.KindCase switch
    {
        Event.KindOneofCase.Join => change.Join.Node?.Causes.Count > 0 || AreIn(change.Join.Links),
        Event.KindOneofCase.AddLink => change.AddLink.Causes.Count > 0,
        Event.KindOneofCase.UpdateNode => change.UpdateNode.Node?.Causes.Count > 0,
        Event.KindOneofCase.UpdateLink => change.UpdateLink.Link?.Causes.Count > 0,
        _ => false,
    };

    /// <summary>The event as release 0.2.0 reads it.</summary>
    public static Event Ignoring(Event change) => Without(change, impliesDown: false);

    /// <summary>The event without its causes. What they hold down is marked as down.</summary>
    public static Event Hiding(Event change) => Without(change, impliesDown: true);

    private static bool AreIn(RepeatedField<Link> links)
    {
        for (var index = 0; index < links.Count; index++)
        {
            if (links[index].Causes.Count > 0)
            {
                return true;
            }
        }

        return false;
    }

    private static Event Without(Event change, bool impliesDown)
    {
        if (!AreIn(change))
        {
            return change;
        }

        var copy = change.Clone();
        copy.Cause = "";
        if ((copy.Join?.Node ?? copy.UpdateNode?.Node) is { } node)
        {
            node.Down |= impliesDown && node.Causes.Count > 0;
            node.Causes.Clear();
        }

        Link?[] links = [copy.AddLink, copy.UpdateLink?.Link, .. copy.Join?.Links ?? []];
        foreach (var link in links.OfType<Link>())
        {
            link.Down |= impliesDown && link.Causes.Count > 0;
            link.Causes.Clear();
        }

        return copy;
    }
}
