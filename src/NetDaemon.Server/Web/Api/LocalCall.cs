using System.Buffers.Binary;
using System.Globalization;
using System.IO.Pipelines;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace NetDaemon.Server.Web.Api;

/// <summary>A gRPC call within the process. It shares its connection and lifetime with an HTTP request.</summary>
internal static class LocalCall
{
    // Before each message: a byte for compression, and four for the length.
    private const int PrefixBytes = 5;

    /// <summary>Hands over each answer in turn. A slow receiver slows the call, as flow control would.</summary>
    public static async Task<Status> RunAsync(
        HttpContext outer, RequestDelegate pipeline, MethodDescriptor method, IMessage request,
        Func<IMessage, Task> receive)
    {
        var answers = new Pipe();
        var inner = ContextFor(outer, method, request, answers.Writer.AsStream());
        await Task.WhenAll(ReceiveAsync(answers.Reader, method.OutputType.Parser, receive), CallAsync());
        return StatusOf(inner.Response);

        async Task CallAsync()
        {
            try
            {
                await pipeline(inner);
                await inner.Response.CompleteAsync();
            }
            finally
            {
                await answers.Writer.CompleteAsync();
            }
        }
    }

    private static DefaultHttpContext ContextFor(
        HttpContext outer, MethodDescriptor method, IMessage request, Stream answers)
    {
        var body = new byte[PrefixBytes + request.CalculateSize()];
        BinaryPrimitives.WriteInt32BigEndian(body.AsSpan(1), body.Length - PrefixBytes);
        request.WriteTo(body.AsSpan(PrefixBytes));

        var features = new FeatureCollection(outer.Features);
        features.Set<IHttpRequestFeature>(new HttpRequestFeature
        {
            Protocol = HttpProtocol.Http2,
            Scheme = outer.Request.Scheme,
            Method = HttpMethods.Post,
            Path = $"/{method.Service.FullName}/{method.Name}",
            Body = new MemoryStream(body),
        });
        features.Set<IHttpResponseFeature>(new UnsentResponse(outer.Response));
        features.Set<IHttpResponseBodyFeature>(new StreamResponseBodyFeature(answers));

        var inner = new DefaultHttpContext(features) { RequestServices = outer.RequestServices };
        features.Set<IRequestBodyPipeFeature>(new RequestBodyPipeFeature(inner));
        inner.Request.ContentType = "application/grpc";
        inner.Request.Headers.Host = outer.Request.Headers.Host;
        inner.Request.Headers.Authorization = outer.Request.Headers.Authorization;
        return inner;
    }

    private static async Task ReceiveAsync(PipeReader answers, MessageParser parser, Func<IMessage, Task> receive)
    {
        await using var stream = answers.AsStream();
        var prefix = new byte[PrefixBytes];
        while (await stream.ReadAtLeastAsync(prefix, PrefixBytes, throwOnEndOfStream: false) == PrefixBytes)
        {
            var message = new byte[BinaryPrimitives.ReadInt32BigEndian(prefix.AsSpan(1))];
            await stream.ReadExactlyAsync(message);
            await receive(parser.ParseFrom(message));
        }
    }

    private static Status StatusOf(HttpResponse response) =>
        int.TryParse(response.Headers.GrpcStatus, CultureInfo.InvariantCulture, out var code)
            ? new Status((StatusCode)code, Uri.UnescapeDataString(response.Headers.GrpcMessage.ToString()))
            : new Status(StatusCode.Unavailable, "The daemon cannot take the call now.");

    /// <summary>It never counts as started, so gRPC leaves the call's status among its headers.</summary>
    private sealed class UnsentResponse(HttpResponse outer) : HttpResponseFeature
    {
        public override void OnCompleted(Func<object, Task> callback, object state) =>
            outer.OnCompleted(callback, state);
    }
}
