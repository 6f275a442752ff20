using System.Net;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace NetDaemon.Cluster.Tests;

/// <summary>Stands in for other releases of etcd: it refuses some calls as they do, and passes the rest on.</summary>
internal sealed class RefusingEtcd(string target) : IAsyncDisposable
{
    public static readonly Status Denied = new(StatusCode.PermissionDenied, "etcdserver: permission denied");

    public static readonly Status Learner =
        new(StatusCode.FailedPrecondition, "etcdserver: rpc not supported for learner");

    private readonly HttpMessageInvoker _etcd = new(new SocketsHttpHandler { UseProxy = false });
    private WebApplication _app = null!;
    private int _refused;

    public string Url => _app.Urls.Single();

    /// <summary>The answer to a method such as "Compact"; null to pass the call on.</summary>
    public Func<string, Status?> Refusal { get; set; } = _ => null;

    public int Refused => Volatile.Read(ref _refused);

    public async Task StartAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Limits.MinRequestBodyDataRate = null;
            kestrel.Listen(IPAddress.Loopback, 0, port => port.Protocols = HttpProtocols.Http2);
        });
        builder.Services.Configure<Microsoft.Extensions.Hosting.HostOptions>(host => host.ShutdownTimeout = default);
        _app = builder.Build();
        _app.Run(AnswerAsync);
        await _app.StartAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await _app.DisposeAsync();
        _etcd.Dispose();
    }

    private async Task AnswerAsync(HttpContext context)
    {
        var (path, response) = (context.Request.Path.Value!, context.Response);
        response.ContentType = "application/grpc";
        if (Refusal(path.Split('/')[^1]) is { } status)
        {
            Interlocked.Increment(ref _refused);
            response.Headers["grpc-status"] = $"{(int)status.StatusCode}";
            response.Headers["grpc-message"] = status.Detail;
            return;
        }

        using var request = new HttpRequestMessage(HttpMethod.Post, target + path)
        {
            Version = HttpVersion.Version20,
            VersionPolicy = HttpVersionPolicy.RequestVersionExact,
            Content = new OpenBody(context.Request.Body) { Headers = { ContentType = new("application/grpc") } },
        };
        using var answer = await _etcd.SendAsync(request, context.RequestAborted);
        foreach (var (name, values) in answer.Headers)
        {
            response.Headers[name] = values.ToArray();
        }

        await answer.Content.CopyToAsync(response.Body, context.RequestAborted);
        foreach (var (name, values) in answer.TrailingHeaders)
        {
            response.AppendTrailer(name, values.ToArray());
        }
    }

    /// <summary>A request that goes on while its answer comes, as a watch's does.</summary>
    private sealed class OpenBody(Stream source) : HttpContent
    {
        protected override async Task SerializeToStreamAsync(Stream stream, TransportContext? context)
        {
            var buffer = new byte[64 << 10];
            while (await source.ReadAsync(buffer) is > 0 and var count)
            {
                await stream.WriteAsync(buffer.AsMemory(0, count));
                await stream.FlushAsync();
            }
        }

        protected override bool TryComputeLength(out long length)
        {
            length = 0;
            return false;
        }
    }
}
