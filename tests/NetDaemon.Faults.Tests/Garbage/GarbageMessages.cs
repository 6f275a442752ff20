using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace NetDaemon.Faults.Tests.Garbage;

/// <summary>
/// Seeded messages of any type, filled from its descriptor. Most values are plausible and a few are wild, so that the
/// wild ones get past the checks of the others.
/// </summary>
internal sealed class GarbageMessages(Random random)
{
    private readonly GarbageValues _values = new(random);

    public IMessage Next(MessageDescriptor type) =>
        Fill(type, wildness: random.GetItems([0, 0.01, 0.05, 0.4], 1)[0], depth: 0);

    /// <summary>An encoded message with bytes changed or cut off.</summary>
    public byte[] Mangled(IMessage message)
    {
        byte[] bytes = [.. message.ToByteArray(), (byte)random.Next(256)];
        for (var changes = random.Next(3); changes > 0; changes--)
        {
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
        }

        return bytes[..random.Next(bytes.Length / 2, bytes.Length + 1)];
    }

    private IMessage Fill(MessageDescriptor type, double wildness, int depth)
    {
        var message = type.Parser.ParseFrom([]);
        var chosen = type.Oneofs.Select(oneof => oneof.Fields[random.Next(oneof.Fields.Count)]).ToHashSet();
        foreach (var field in type.Fields.InFieldNumberOrder())
        {
            var share = field.RealContainingOneof is null ? GarbageValues.ShareOf(field)
                : chosen.Contains(field) ? 1
                : 0;
            if (depth < 8 && (Wild() ? random.Next(2) == 0 : random.NextDouble() < share))
            {
                Set(field);
            }
        }

        return message;

        bool Wild() => random.NextDouble() < wildness;

        object Value(FieldDescriptor field) => field.FieldType == FieldType.Message
            ? Fill(field.MessageType, wildness, depth + 1)
            : _values.Next(field, Wild());

        void Set(FieldDescriptor field)
        {
            if (!field.IsRepeated)
            {
                field.Accessor.SetValue(message, Value(field));
                return;
            }

            var items = field.Accessor.GetValue(message);
            var count = Wild() && depth < 2 ? random.Next(80) : random.Next(1, random.Next(2, 5));
            for (; count > 0; count--)
            {
                if (field.IsMap)
                {
                    ((IDictionary)items)[Value(field.MessageType.Fields[1])] = Value(field.MessageType.Fields[2]);
                }
                else
                {
                    ((IList)items).Add(Value(field));
                }
            }
        }
    }
}
