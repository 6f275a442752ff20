using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using NetDaemon.Engine.Model;
using NetDaemon.V1;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace NetDaemon.Server.Transport;

/// <summary>Writes answers as protobuf's JSON, and refusals as a code and a message under an HTTP status.</summary>
internal static class JsonAnswer
{
    public const string OneType = "application/json";
    public const string LinesType = "application/x-ndjson";

    // A reader without the schema should see `"connected": false`, not a field that is missing.
    private static readonly JsonFormatter Formatter = new(JsonFormatter.Settings.Default.WithFormatDefaultValues(true));

    // It is never served as HTML, so quotes in a message may stay legible.
    private static readonly JsonSerializerOptions Legible =
        new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static Task WriteAsync(HttpResponse response, IMessage answer)
    {
        var json = Formatter.Format(answer);

        // `curl --fail` must notice a rejection, so it is an error that also has the answer's fields.
        return answer is ApplyResponse { Rejection: { } rejection }
            ? RefuseAsync(
                response, (StatusCode)rejection.Code, rejection.Message, null, JsonNode.Parse(json)!.AsObject())
            : SendAsync(response, OneType, json);
    }

    /// <summary>Sends one message of a stream, at once.</summary>
    public static Task WriteLineAsync(HttpResponse response, IMessage answer) =>
        SendAsync(response, LinesType, Formatter.Format(answer));

    public static Task WriteAsync(HttpResponse response, JsonNode answer) =>
        SendAsync(response, OneType, answer.ToJsonString(Legible));

    public static Task RefuseAsync(HttpResponse response, RejectedException refusal) =>
        RefuseAsync(response, refusal.Code, refusal.Message, null, []);

    public static Task RefuseAsync(HttpResponse response, BadHttpRequestException bad)
    {
        var code = bad.StatusCode switch
        {
            Status405MethodNotAllowed => StatusCode.Unimplemented,
            Status413PayloadTooLarge => StatusCode.ResourceExhausted,
            _ => StatusCode.InvalidArgument,
        };
        return RefuseAsync(response, code, bad.Message, bad.StatusCode, []);
    }

    private static Task RefuseAsync(
        HttpResponse response, StatusCode code, string message, int? status, JsonObject error)
    {
        error.Insert(0, "code", (int)code);
        error.Insert(1, "message", message);
        if (response.HasStarted)
        {
            return WriteAsync(response, new JsonObject { ["error"] = error });
        }

        response.StatusCode = status ?? StatusOf(code);
        if (code == StatusCode.Unauthenticated)
        {
            response.Headers.WWWAuthenticate = "Bearer";
        }

        return WriteAsync(response, error);
    }

    private static async Task SendAsync(HttpResponse response, string type, string json)
    {
        if (!response.HasStarted)
        {
            response.ContentType = type;
            response.Headers.CacheControl = "no-store";

            // Otherwise nginx holds a stream's lines back until its buffer is full.
            response.Headers["X-Accel-Buffering"] = "no";
        }

        await response.WriteAsync(json + "\n");
    }

    private static int StatusOf(StatusCode code) => code switch
    {
        StatusCode.InvalidArgument or StatusCode.FailedPrecondition or StatusCode.OutOfRange => Status400BadRequest,
        StatusCode.Unauthenticated => Status401Unauthorized,
        StatusCode.PermissionDenied => Status403Forbidden,
        StatusCode.NotFound => Status404NotFound,
        StatusCode.AlreadyExists or StatusCode.Aborted => Status409Conflict,
        StatusCode.ResourceExhausted => Status429TooManyRequests,
        StatusCode.Cancelled => Status499ClientClosedRequest,
        StatusCode.Unimplemented => Status501NotImplemented,
        StatusCode.Unavailable => Status503ServiceUnavailable,
        StatusCode.DeadlineExceeded => Status504GatewayTimeout,
        _ => Status500InternalServerError,
    };
}
