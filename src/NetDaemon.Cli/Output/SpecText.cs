using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using NetDaemon.V1;

namespace NetDaemon.Cli.Output;

/// <summary>A tree's settings, for people. Those that have their defaults are left out.</summary>
internal static class SpecText
{
    private const int MostNamed = 8;

    public static string Of(TreeSpec spec) =>
        string.Join(", ", SettingsIn(new TreeSpec(spec) { Name = "" }).DefaultIfEmpty("the defaults"));

    private static IEnumerable<string> SettingsIn(IMessage message) => message.Descriptor.Fields.InFieldNumberOrder()
        .Where(field => !field.HasPresence || field.Accessor.HasValue(message))
        .SelectMany(field => SettingsOf(field, field.Accessor.GetValue(message)));

    private static IEnumerable<string> SettingsOf(FieldDescriptor field, object value)
    {
        var name = field.Name.Replace('_', ' ');
        return value switch
        {
            IMessage inner => SettingsIn(inner),
            ICollection<NodePair> { Count: > 0 } pins => [Text.Count(pins.Count, "pin")],
            ICollection<string> { Count: > MostNamed } many => [$"{many.Count} {name}"],
            ICollection<string> { Count: > 0 } few => [$"{name} {ValueText.Of(few)}"],
            IDictionary<string, RootLimits> byRoot =>
                byRoot.SelectMany(root => SettingsIn(root.Value).Select(limit => $"{limit} at {root.Key}")),
            false or "" or 0.0 or 0U or ICollection { Count: 0 } when !field.HasPresence => [],
            true => [name],
            double number => [$"{name} {Text.Number(number)}"],
            Enum choice => $"{choice}".ToLowerInvariant() is not "unspecified" and var word ? [$"{name} {word}"] : [],
            _ => [$"{name} {value}"],
        };
    }
}
