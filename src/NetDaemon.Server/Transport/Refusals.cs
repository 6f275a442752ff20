using Microsoft.AspNetCore.Http;
using NetDaemon.Engine.Model;

namespace NetDaemon.Server.Transport;

/// <summary>Refuses a request that no handler has seen, in the form that its caller speaks.</summary>
internal static class Refusals
{
    private const string GrpcType = "application/grpc";

    public static bool IsGrpc(HttpRequest request) => HttpProtocol.IsHttp2(request.Protocol)
        && (request.ContentType?.StartsWith(GrpcType, StringComparison.OrdinalIgnoreCase) ?? false);

    public static Task WriteAsync(HttpContext context, RejectedException refusal)
    {
        var response = context.Response;
        if (!IsGrpc(context.Request))
        {
            return JsonAnswer.RefuseAsync(response, refusal);
        }

        response.ContentType = GrpcType;
        response.Headers.GrpcStatus = refusal.Code.ToString("D");
        response.Headers.GrpcMessage = Uri.EscapeDataString(refusal.Message);
        return Task.CompletedTask;
    }
}
