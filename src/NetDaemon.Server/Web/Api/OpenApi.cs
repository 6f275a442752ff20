using System.Text.Json.Nodes;
using Google.Protobuf.Reflection;
using Microsoft.AspNetCore.Http;
using NetDaemon.Server.Rpcs;
using NetDaemon.Server.Transport;
using NetDaemon.V1;
using static NetDaemon.Server.Web.Api.Schemas;

namespace NetDaemon.Server.Web.Api;

/// <summary>The OpenAPI description, made from the transcoder's rules and the protos' comments.</summary>
internal sealed class OpenApi
{
    private const string Error = "Error";

    private static readonly Lazy<JsonObject> Document = new(() => new OpenApi(new ProtoComments()).Describe());

    private readonly ProtoComments _comments;
    private readonly Schemas _schemas;

    private OpenApi(ProtoComments comments) => (_comments, _schemas) = (comments, new Schemas(comments));

    public static Task AnswerAsync(HttpContext context) => JsonAnswer.WriteAsync(context.Response, Document.Value);

    private static JsonObject Content(string type, JsonObject schema, string description) => new()
    {
        ["description"] = description,
        ["content"] = new JsonObject { [type] = new JsonObject { ["schema"] = schema } },
    };

    private JsonObject Describe()
    {
        var paths = new JsonObject();
        foreach (var rule in RpcTable.HttpRules)
        {
            (paths[rule.Path] ??= new JsonObject())[rule.Verb.ToLowerInvariant()] = OperationOf(rule);
        }

        _schemas.Named[Error] = ErrorSchema();
        var services = RpcTable.HttpRules.Select(rule => rule.Method.Service).Distinct()
            .Select(service => Described(new JsonObject { ["name"] = service.Name }, _comments[service]));
        return new JsonObject
        {
            ["openapi"] = "3.1.0",
            ["info"] = new JsonObject
            {
                ["title"] = "NetDaemon",
                ["version"] = typeof(OpenApi).Assembly.GetName().Version!.ToString(3),
                ["description"] = "The gRPC API, as protobuf's JSON. A field that the path gives may be left out.",
            },
            ["tags"] = new JsonArray([.. services]),
            ["paths"] = paths,

            // Only a daemon that has tokens needs one.
            ["security"] = new JsonArray(new JsonObject(), new JsonObject { ["token"] = new JsonArray() }),
            ["components"] = new JsonObject
            {
                ["securitySchemes"] =
                    new JsonObject { ["token"] = new JsonObject { ["type"] = "http", ["scheme"] = "bearer" } },
                ["schemas"] = _schemas.Named,
            },
        };
    }

    private JsonObject OperationOf(HttpRule rule)
    {
        var method = rule.Method;
        var (type, meaning) = method.IsServerStreaming
            ? (JsonAnswer.LinesType, "One message on each line. A stream that fails ends with {\"error\": Error}.")
            : (JsonAnswer.OneType, "The answer.");
        var operation = Described(
            new JsonObject { ["operationId"] = method.Name, ["tags"] = new JsonArray(method.Service.Name) },
            _comments[method]);
        operation["parameters"] = new JsonArray([.. JsonRequest.QueryFields(method.InputType)
            .Where(way => way[0] == rule.PathField || !rule.HasBody)
            .Select(way => ParameterOf(way, inPath: way[0] == rule.PathField))]);
        if (rule.HasBody)
        {
            operation["requestBody"] = Content(JsonAnswer.OneType, _schemas.Of(method.InputType), "The request.");
            operation["requestBody"]!["required"] = true;
        }

        operation["responses"] = new JsonObject
        {
            ["200"] = Content(type, _schemas.Of(method.OutputType), meaning),
            ["default"] = Content(JsonAnswer.OneType, Reference(Error), "The call was refused, or failed."),
        };
        return operation;
    }

    private JsonObject ParameterOf(FieldDescriptor[] way, bool inPath) => Described(
        new JsonObject
        {
            ["name"] = JsonRequest.JsonNameOf(way),
            ["in"] = inPath ? "path" : "query",
            ["required"] = inPath,
            ["schema"] = _schemas.Of(way[^1]),
        },
        way.Select(field => _comments[field]));

    private JsonObject ErrorSchema() => new()
    {
        ["type"] = "object",
        ["description"] = "Why a call failed. A rejected ApplyOnce also has the fields of its ApplyResponse.",
        ["required"] = new JsonArray("code", "message"),
        ["properties"] = new JsonObject
        {
            ["code"] = Described(Typed("integer", "int32"), "A gRPC status code."),
            ["message"] = Typed("string"),
            ["rejection"] = _schemas.Of(Rejection.Descriptor),
        },
    };
}
