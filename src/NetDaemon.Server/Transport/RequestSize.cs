using Grpc.AspNetCore.Server;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace NetDaemon.Server.Transport;

/// <summary>Holds an HTTP body to the limit of a gRPC message, and names that limit where either meets it.</summary>
internal sealed class RequestSize(int mostBytes)
{
    // gRPC refuses a message by its length alone, before any interceptor, in these words.
    private const string GrpcWords = "Received message exceeds the maximum configured message size.";

    public static BadHttpRequestException TooLarge(int mostBytes) =>
        new($"request: a message holds at most {mostBytes} bytes", StatusCodes.Status413PayloadTooLarge);

    public async Task LimitAsync(HttpContext context, RequestDelegate next)
    {
        if (Refusals.IsGrpc(context.Request))
        {
            await next(context);
            if (context.Features.Get<IServerCallContextFeature>()?.ServerCallContext.Status
                is { StatusCode: StatusCode.ResourceExhausted, Detail: GrpcWords })
            {
                var ending = context.Response.HasStarted
                    ? context.Features.GetRequiredFeature<IHttpResponseTrailersFeature>().Trailers
                    : context.Response.Headers;
                ending.GrpcMessage = TooLarge(mostBytes).Message;
            }
        }
        else if (context.Request.ContentLength > mostBytes)
        {
            await JsonAnswer.RefuseAsync(context.Response, TooLarge(mostBytes));
        }
        else
        {
            if (context.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } body)
            {
                body.MaxRequestBodySize = mostBytes;
            }

            await next(context);
        }
    }
}
