using System.Text;
using System.Text.Json.Nodes;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;
using Microsoft.AspNetCore.Http;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Rpcs;
using NetDaemon.Server.Transport;

namespace NetDaemon.Server.Web.Api;

/// <summary>Reads an RPC's request from a path, and a query or a body. An unknown field is refused.</summary>
internal static class JsonRequest
{
    private static readonly UTF8Encoding StrictText =
        new(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true);

    public static async Task<IMessage> ReadAsync(HttpRequest http, HttpRule rule, string[] segments, int mostBytes)
    {
        if (rule.HasBody && http.Query.Keys.FirstOrDefault() is { } stray)
        {
            throw RejectedException.Invalid("query", stray, "this route takes its fields from a JSON body");
        }

        using TextReader json = rule.HasBody
            ? await BodyOfAsync(http, mostBytes)
            : new StringReader(QueryOf(http.Query, rule).ToJsonString());
        var request = Parse(json, rule);
        if (rule.PathField is { } field)
        {
            var name = rule.PathValue(segments);
            if (field.Accessor.GetValue(request) is string { Length: > 0 } other && other != name)
            {
                throw RejectedException.Invalid(field.Name, other, $"the path names {RejectedException.Show(name)}");
            }

            field.Accessor.SetValue(request, name);
        }

        return request;
    }

    /// <summary>The fields that a query can give, each as the way to it: `after.revision` has two steps.</summary>
    public static IEnumerable<FieldDescriptor[]> QueryFields(MessageDescriptor message) =>
        message.Fields.InDeclarationOrder().SelectMany(field =>
            field.FieldType != FieldType.Message || field.MessageType == Timestamp.Descriptor ? [[field]]
            : field.IsRepeated ? []
            : QueryFields(field.MessageType).Select(rest => rest.Prepend(field).ToArray()));

    public static string JsonNameOf(FieldDescriptor[] way) => string.Join('.', way.Select(field => field.JsonName));

    private static IMessage Parse(TextReader json, HttpRule rule)
    {
        try
        {
            return JsonParser.Default.Parse(json, rule.Method.InputType);
        }
        catch (Exception bad) when (bad is InvalidJsonException or InvalidProtocolBufferException
            or ArgumentException or InvalidOperationException or FormatException or OverflowException)
        {
            var cause = RejectedException.Show(bad.Message)[1..^1];
            throw RejectedException.Invalid(
                rule.HasBody ? "body" : "query", null, $"not a valid {rule.Method.InputType.Name}: {cause}");
        }
    }

    private static async Task<TextReader> BodyOfAsync(HttpRequest http, int mostBytes)
    {
        // A form cannot send this type, so even a browser that sends no Origin cannot post for another site.
        if (!http.HasJsonContentType())
        {
            throw new BadHttpRequestException(
                "The body must be JSON, sent with \"Content-Type: application/json\".",
                StatusCodes.Status415UnsupportedMediaType);
        }

        var (body, chunk) = (new MemoryStream(), new byte[16 * 1024]);
        while (Math.Max(http.ContentLength ?? 0, body.Length) <= mostBytes)
        {
            if (await http.Body.ReadAsync(chunk) is > 0 and var count)
            {
                body.Write(chunk, 0, count);
                continue;
            }

            body.Position = 0;
            return body.Length == 0 ? new StringReader("{}") : new StreamReader(body, StrictText, false);
        }

        throw RequestSize.TooLarge(mostBytes);
    }

    private static JsonObject QueryOf(IQueryCollection query, HttpRule rule)
    {
        var request = new JsonObject();
        foreach (var (name, values) in query)
        {
            var way = QueryFields(rule.Method.InputType).FirstOrDefault(way =>
                    name == JsonNameOf(way) || name == string.Join('.', way.Select(field => field.Name)))
                ?? throw RejectedException.Invalid("query", name, $"{rule.Method.InputType.Name} has no such field");
            var (field, holder) = (way[^1], way[..^1].Aggregate(
                request, (outer, step) => (outer[step.JsonName] ??= new JsonObject()).AsObject()));
            var items = values.Select(value => ValueOf(field, value!)).ToArray();
            holder[field.JsonName] = field.IsRepeated ? new JsonArray(items)
                : items is [var only] ? only
                : throw RejectedException.Invalid("query", name, "this field takes one value");
        }

        return request;
    }

    // Protobuf's JSON takes a number in quotes, but not a truth value.
    private static JsonValue ValueOf(FieldDescriptor field, string text) =>
        field.FieldType != FieldType.Bool ? JsonValue.Create(text)
        : bool.TryParse(text, out var truth) ? JsonValue.Create(truth)
        : throw RejectedException.Invalid(field.JsonName, text, "must be true or false");
}
