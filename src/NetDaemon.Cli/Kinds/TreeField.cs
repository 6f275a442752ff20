using System.Collections;
using System.CommandLine;
using Google.Protobuf;
using NetDaemon.Cli.Common;
using NetDaemon.V1;

namespace NetDaemon.Cli.Kinds;

/// <summary>A field of a tree's spec that an option sets, at the tree's creation or in an update.</summary>
/// <param name="Path">As in a field mask, such as "capacitated.capacity".</param>
internal sealed record TreeField(Option Option, string Path, Func<Invocation, object> Read)
{
    /// <summary>What --reset calls it.</summary>
    public string Name => Option.Name.TrimStart('-');

    /// <param name="convert">Gives the field's value, where that is not the option's own.</param>
    public static TreeField Of<T>(Option<T> option, string path, Func<T, object>? convert = null) =>
        new(option, path, call => convert is null ? call.Value(option)! : convert(call.Value(option)!));

    /// <summary>Writes the fields whose options were given, in order, and gives their paths.</summary>
    public static List<string> WriteGiven(IEnumerable<TreeField> fields, Invocation call, TreeSpec spec)
    {
        var given = fields.Where(field => call.Parsed.Has(field.Option)).ToList();
        given.ForEach(field => Write(spec, field.Path.Split('.'), field.Read(call)));
        return given.ConvertAll(field => field.Path);
    }

    private static void Write(IMessage message, string[] path, object value)
    {
        var field = message.Descriptor.Fields[path[0]];
        if (path.Length > 1)
        {
            var inner = field.Accessor.GetValue(message) as IMessage ?? field.MessageType.Parser.ParseFrom([]);
            Write(inner, path[1..], value);
            field.Accessor.SetValue(message, inner);
        }
        else if (value is Array items)
        {
            items.Cast<object>().ToList().ForEach(item => ((IList)field.Accessor.GetValue(message)).Add(item));
        }
        else if (value is IDictionary entries)
        {
            var map = (IDictionary)field.Accessor.GetValue(message);
            entries.Keys.Cast<object>().ToList().ForEach(key => map[key] = entries[key]);
        }
        else
        {
            field.Accessor.SetValue(message, value);
        }
    }
}
