using Google.Protobuf;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Access;
using NetDaemon.Server.Common;
using NetDaemon.Server.Rpcs;
using NetDaemon.Server.Settings;
using NetDaemon.Server.Transport;

namespace NetDaemon.Server.Web.Api;

/// <summary>
/// Turns a JSON request into a gRPC call, and its answers back into JSON. The call goes down the rest of the daemon's
/// own pipeline, so tokens, limits, forwarding and metrics apply to it as to any other.
/// </summary>
internal sealed class Transcoder(DaemonOptions options, HeapReserve reserve)
{
    // The body, its text, the message, and that encoded and decoded once more.
    private const int MemoryPerByte = 10;
    private const int LargeBytes = 1 << 20;

    public Task ServeAsync(HttpContext context, RequestDelegate next) =>
        context.Request.Path.StartsWithSegments(HttpRule.Prefix) ? TranscodeAsync(context, next) : next(context);

    private static HttpRule RuleFor(HttpContext context, string[] segments)
    {
        var (verb, path) = (context.Request.Method, context.Request.Path.Value);
        var rules = RpcTable.HttpRules.Where(rule => rule.Matches(segments)).ToList();
        if (rules.Find(rule => rule.Verb == verb) is { } found)
        {
            return found;
        }

        if (rules.Count == 0)
        {
            throw RejectedException.NotFound("path", path, "there is no such route; /openapi.json lists them");
        }

        var allowed = string.Join(", ", rules.Select(rule => rule.Verb));
        context.Response.Headers.Allow = allowed;
        throw new BadHttpRequestException(
            $"{path} takes {allowed}, not {verb}.", StatusCodes.Status405MethodNotAllowed);
    }

    private static async Task CallAsync(HttpContext context, RequestDelegate next, HttpRule rule, IMessage request)
    {
        var (response, streams) = (context.Response, rule.Method.IsServerStreaming);
        IMessage? answer = null;
        var status = await LocalCall.RunAsync(context, next, rule.Method, request, message =>
        {
            answer = message;
            return streams ? JsonAnswer.WriteLineAsync(response, message) : Task.CompletedTask;
        });
        if (status.StatusCode != StatusCode.OK)
        {
            throw new RejectedException(status.StatusCode, status.Detail);
        }

        if (!streams)
        {
            await JsonAnswer.WriteAsync(response, answer!);
        }
    }

    private async Task TranscodeAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            // A stranger's body is not worth reading.
            if (CredentialCheck.CallerOf(context) is null)
            {
                throw CredentialCheck.RefusalOf(context, options.Access);
            }

            var segments = context.Request.Path.Value!.Split('/');
            var rule = RuleFor(context, segments);
            if (context.Request.ContentLength is >= LargeBytes and var bytes && bytes <= options.RequestBytes)
            {
                reserve.RequireRoomFor(MemoryPerByte * bytes);
            }

            var request = await JsonRequest.ReadAsync(context.Request, rule, segments, options.RequestBytes);
            await CallAsync(context, next, rule, request);
        }
        catch (RejectedException rejected)
        {
            await JsonAnswer.RefuseAsync(context.Response, rejected);
        }
        catch (OutOfMemoryException)
        {
            await JsonAnswer.RefuseAsync(
                context.Response, RejectedException.Exhausted("memory", null, "the daemon ran out of memory"));
        }
        catch (BadHttpRequestException bad)
        {
            await JsonAnswer.RefuseAsync(context.Response, bad);
        }
        catch (Exception gone) when (gone is OperationCanceledException || CallErrors.IsBrokenConnection(gone))
        {
            context.Abort();
        }
    }
}
