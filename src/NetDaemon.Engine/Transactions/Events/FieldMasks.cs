using System.Collections;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Transactions.Events;

internal static class FieldMasks
{
    public static void RequireOnly(string field, FieldMask? mask, params string[] allowed)
    {
        if (mask?.Paths.FirstOrDefault(path => !allowed.Contains(path)) is { } unknown)
        {
            throw RejectedException.Invalid(field, unknown, $"may name only {string.Join(", ", allowed)}");
        }
    }

    /// <summary>Whether an update replaces a field: the mask decides, and without one, whether it is given.</summary>
    public static bool Replaces(this FieldMask? mask, string path, bool given) =>
        mask is { Paths.Count: > 0 } ? mask.Paths.Contains(path) : given;

    /// <summary>Replaces one field by a copy of another message's. One that is not set there is cleared.</summary>
    public static void Copy(IMessage? from, IMessage to, ReadOnlySpan<string> path)
    {
        var (field, isLast) = (to.Descriptor.FindFieldByName(path[0]), path.Length == 1);
        var given = from is not null && (!field.HasPresence || field.Accessor.HasValue(from))
            ? field.Accessor.GetValue(from)
            : null;
        if (isLast)
        {
            field.Accessor.Clear(to);
        }

        if (!isLast && (field.Accessor.GetValue(to) ?? given) is not null)
        {
            var inner = (IMessage?)field.Accessor.GetValue(to) ?? field.MessageType.Parser.ParseFrom([]);
            field.Accessor.SetValue(to, inner);
            Copy((IMessage?)given, inner, path[1..]);
        }
        else if (given is IList items)
        {
            items.Cast<object>().ToList().ForEach(item => ((IList)field.Accessor.GetValue(to)).Add(CopyOf(item)));
        }
        else if (given is IDictionary entries)
        {
            foreach (DictionaryEntry entry in entries)
            {
                ((IDictionary)field.Accessor.GetValue(to)).Add(entry.Key, CopyOf(entry.Value!));
            }
        }
        else if (given is not null)
        {
            field.Accessor.SetValue(to, CopyOf(given));
        }
    }

    private static object CopyOf(object value) =>
        value is IMessage message ? message.Descriptor.Parser.ParseFrom(message.ToByteArray()) : value;
}
