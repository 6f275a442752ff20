using System.Text.Json;
using NetDaemon.Formats.Columns;

namespace NetDaemon.Formats.Readers;

/// <summary>Puts JSON objects into tables.</summary>
internal static class JsonRows
{
    /// <summary>
    /// A value as text; a number keeps its spelling. A list, as NetworkX makes of a tuple, reads "(0, 1)".
    /// </summary>
    public static string? TextOf(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.String => value.GetString(),
        JsonValueKind.Null or JsonValueKind.Undefined => null,
        JsonValueKind.Array => $"({string.Join(", ", value.EnumerateArray().Select(TextOf))})",
        _ => value.GetRawText(),
    };

    /// <summary>An object's member, or an undefined value where there is none or it is no object.</summary>
    public static JsonElement Get(this JsonElement owner, string name) =>
        owner.ValueKind == JsonValueKind.Object && owner.TryGetProperty(name, out var value) ? value : default;

    public static JsonProperty[] Members(this JsonElement value) =>
        value.ValueKind == JsonValueKind.Object ? [.. value.EnumerateObject()] : [];

    /// <summary>An id. Some formats put the whole node where its id would do.</summary>
    public static string? IdOf(JsonElement value) => value.ValueKind == JsonValueKind.Object
        ? ((string[])["id", "node", "name"]).Select(name => IdOf(value.Get(name))).FirstOrDefault(id => id is not null)
        : TextOf(value);

    /// <param name="isKey">Whether the member gives an id.</param>
    public static void Add(Table table, int row, int line, JsonProperty member, bool isKey = false) =>
        table[member.Name].Add(row, line, isKey ? IdOf(member.Value)
            : member is { Name: "tags", Value.ValueKind: JsonValueKind.Array }
                ? string.Join(';', member.Value.EnumerateArray().Select(TextOf))
                : TextOf(member.Value));
}
