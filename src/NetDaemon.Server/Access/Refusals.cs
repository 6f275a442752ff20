using System.Text.Json.Nodes;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using NetDaemon.Engine;

namespace NetDaemon.Server.Access;

/// <summary>Refuses a request that no handler has seen, in the form that its caller speaks.</summary>
internal static class Refusals
{
    public const string GrpcMessage = "grpc-message";

    private const string GrpcType = "application/grpc";

    public static bool IsGrpc(HttpRequest request) => HttpProtocol.IsHttp2(request.Protocol)
        && (request.ContentType?.StartsWith(GrpcType, StringComparison.OrdinalIgnoreCase) ?? false);

    public static Task WriteAsync(HttpContext context, RejectedException refusal)
    {
        var response = context.Response;
        if (IsGrpc(context.Request))
        {
            response.ContentType = GrpcType;
            response.Headers["grpc-status"] = refusal.Code.ToString("D");
            response.Headers[GrpcMessage] = Uri.EscapeDataString(refusal.Message);
            return Task.CompletedTask;
        }

        (response.StatusCode, response.Headers.WWWAuthenticate) = refusal.Code switch
        {
            StatusCode.Unauthenticated => (StatusCodes.Status401Unauthorized, "Bearer"),
            StatusCode.PermissionDenied => (StatusCodes.Status403Forbidden, null),
            _ => (StatusCodes.Status413PayloadTooLarge, (string?)null),
        };
        response.ContentType = "application/json; charset=utf-8";
        return response.WriteAsync(
            new JsonObject { ["code"] = (int)refusal.Code, ["message"] = refusal.Message }.ToJsonString());
    }
}
