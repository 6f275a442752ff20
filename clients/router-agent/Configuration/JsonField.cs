using System.Text.Json;

namespace NetDaemon.Agent.Configuration;

/// <summary>
/// A JSON value that knows where it stands, so that a complaint names the field, the value and the cause.
/// </summary>
internal sealed record JsonField(string Path, JsonElement Value)
{
    public JsonField? this[string name] => Value.TryGetProperty(name, out var member) ? Member(name, member) : null;

    public JsonField Required(string name) => this[name] ?? throw new JsonException($"{Path}.{name} is missing");

    public JsonField WithOnly(params string[] names) =>
        Members().FirstOrDefault(member => !names.Contains(member.Name)).Value is { } unknown
            ? throw new JsonException($"{unknown.Path} is not one of {string.Join(", ", names)}")
            : this;

    public IEnumerable<(string Name, JsonField Value)> Members() => Value.ValueKind == JsonValueKind.Object
        ? Value.EnumerateObject().Select(member => (member.Name, Member(member.Name, member.Value)))
        : throw Bad("must be an object");

    public IEnumerable<JsonField> Items() => Value.ValueKind == JsonValueKind.Array
        ? Value.EnumerateArray().Select((item, index) => new JsonField($"{Path}[{index}]", item))
        : throw Bad("must be a list");

    /// <summary>The items of a list, or else the value itself.</summary>
    public IEnumerable<JsonField> OneOrMore() => Value.ValueKind != JsonValueKind.Array ? [this]
        : Value.GetArrayLength() > 0 ? Items()
        : throw Bad("must not be empty");

    public int Number(int least, int most) =>
        Value.ValueKind == JsonValueKind.Number && Value.TryGetInt32(out var number)
        && number >= least && number <= most
            ? number
            : throw Bad($"must be a whole number from {least} to {most}");

    public string Text() =>
        Value.ValueKind == JsonValueKind.String && Value.GetString() is [_, ..] text && !text.Any(char.IsControl)
            ? text
            : throw Bad("must be text, not empty and without control characters");

    public JsonException Bad(string cause) =>
        new(Path == "" ? $"the file {cause}" : $"{Path} = {Value.GetRawText().ReplaceLineEndings(" ")} {cause}");

    private JsonField Member(string name, JsonElement value) => new(Path == "" ? name : $"{Path}.{name}", value);
}
