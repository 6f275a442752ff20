using System.Text.Json.Nodes;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;

namespace NetDaemon.Server.Web.Api;

/// <summary>The JSON schemas of protobuf's JSON, for each message that is asked for and all that it holds.</summary>
internal sealed class Schemas(ProtoComments comments)
{
    public JsonObject Named { get; } = [];

    public static JsonObject Reference(string name) => new() { ["$ref"] = $"#/components/schemas/{name}" };

    public static JsonObject Typed(string type, string? format = null) =>
        format is null ? new() { ["type"] = type } : new() { ["type"] = type, ["format"] = format };

    public static JsonObject Described(JsonObject schema, params IEnumerable<string?> paragraphs)
    {
        if (string.Join("\n\n", paragraphs.OfType<string>()) is { Length: > 0 } description)
        {
            schema["description"] = description;
        }

        return schema;
    }

    public JsonObject Of(MessageDescriptor message)
    {
        if (message == FieldMask.Descriptor || message == Timestamp.Descriptor)
        {
            return Typed("string", message == FieldMask.Descriptor ? "field-mask" : "date-time");
        }

        if (!Named.ContainsKey(message.Name))
        {
            var choices = message.Oneofs.Where(choice => !choice.IsSynthetic)
                .Select(choice => $"At most one of: {string.Join(", ", choice.Fields.Select(one => one.JsonName))}.");
            var (schema, properties) = (Described(Typed("object"), [comments[message], .. choices]), new JsonObject());
            (Named[message.Name], schema["properties"]) = (schema, properties);
            foreach (var field in message.Fields.InDeclarationOrder())
            {
                properties[field.JsonName] = Described(Of(field), comments[field]);
            }
        }

        return Reference(message.Name);
    }

    public JsonObject Of(FieldDescriptor field) =>
        field.IsMap ? new() { ["type"] = "object", ["additionalProperties"] = OfOne(field.MessageType.Fields[2]) }
        : field.IsRepeated ? new() { ["type"] = "array", ["items"] = OfOne(field) }
        : OfOne(field);

    private static JsonObject OneOf(IEnumerable<string> words) =>
        new() { ["type"] = "string", ["enum"] = new JsonArray([.. words.Select(word => JsonValue.Create(word))]) };

    private JsonObject OfOne(FieldDescriptor field) => field.FieldType switch
    {
        FieldType.Message => Of(field.MessageType),
        FieldType.Enum => Of(field.EnumType),
        FieldType.Double or FieldType.Float => Real(),
        FieldType.Bool => Typed("boolean"),
        FieldType.String => Typed("string"),
        FieldType.Bytes => Typed("string", "byte"),
        FieldType.UInt64 or FieldType.Fixed64 => Typed("string", "uint64"),
        FieldType.Int64 or FieldType.SInt64 or FieldType.SFixed64 => Typed("string", "int64"),
        FieldType.UInt32 or FieldType.Fixed32 => Typed("integer", "uint32"),
        _ => Typed("integer", "int32"),
    };

    private JsonObject Of(EnumDescriptor kinds)
    {
        var meanings = kinds.Values.Select(value => comments[value] is { } text ? $"`{value.Name}`: {text}" : null);
        Named[kinds.Name] ??=
            Described(OneOf(kinds.Values.Select(value => value.Name)), [comments[kinds], .. meanings]);
        return Reference(kinds.Name);
    }

    private JsonObject Real()
    {
        Named[nameof(Real)] ??= Described(
            new() { ["oneOf"] = new JsonArray(Typed("number", "double"), OneOf(["Infinity", "-Infinity", "NaN"])) },
            "A number, or a word for one that JSON lacks.");
        return Reference(nameof(Real));
    }
}
