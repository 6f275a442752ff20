using Google.Protobuf;
using Grpc.AspNetCore.Server.Model;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using NetDaemon.Server.Common;
using NetDaemon.Server.Settings;
using NetDaemon.Server.Transport;
using NetDaemon.Storage.Sqlite;
using NetDaemon.V1;

namespace NetDaemon.Benchmarks.Comparison.Floor;

/// <summary>
/// The least that a durable gRPC service on this stack can do: one Apply stream whose requests are stored unread, and
/// answered with their numbers after the flush. Kestrel is set up as in the daemon.
/// </summary>
internal sealed class FloorServer(FloorJournal journal) : IServiceMethodProvider<FloorServer>
{
    public const string Verb = "serve-floor";

    private static readonly WriteOptions MoreToCome = new(WriteFlags.BufferHint);

    /// <summary>Prints its address, and serves until its standard input is closed.</summary>
    public static async Task RunAsync(string path)
    {
        using var folder = new DataFolder(path, isReadOnly: false);
        var (floor, ports) = (new FloorServer(new(folder)), new Ports(new DaemonOptions { DataFolder = path }));
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(ports.Configure);
        builder.Services.AddSingleton(floor).AddSingleton<IServiceMethodProvider<FloorServer>>(floor);
        builder.Services.AddRoutingCore().AddGrpc();
        var app = builder.Build();
        app.MapGrpcService<FloorServer>();
        await app.StartAsync();
        Console.WriteLine(ports.Address);
        await OwnThread.Run(() => Console.In.ReadToEnd());
    }

    public void OnServiceMethodDiscovery(ServiceMethodProviderContext<FloorServer> context)
    {
        // A request goes from the transport's buffer straight into the journal's, and no object is made of it.
        var requests = new Marshaller<object>(
            (_, _) => throw new NotSupportedException(),
            received =>
            {
                journal.Append(received.PayloadAsReadOnlySequence());
                return journal;
            });
        var answers = new Marshaller<ApplyResponse>(
            (answer, output) =>
            {
                output.SetPayloadLength(answer.CalculateSize());
                answer.WriteTo(output.GetBufferWriter());
                output.Complete();
            },
            _ => throw new NotSupportedException());
        context.AddDuplexStreamingMethod(
            new Method<object, ApplyResponse>(
                MethodType.DuplexStreaming, NetworkService.Descriptor.FullName, "Apply", requests, answers),
            [],
            (_, input, output, call) => Task.WhenAll(AnswerAsync(output, call.CancellationToken), ReadAsync(input)));
    }

    private static async Task ReadAsync(IAsyncStreamReader<object> requests)
    {
        while (await requests.MoveNext(CancellationToken.None))
        {
        }
    }

    private async Task AnswerAsync(IServerStreamWriter<ApplyResponse> answers, CancellationToken cancellation)
    {
        var answer = new ApplyResponse();
        await foreach (var durable in journal.Durable.ReadAllAsync(cancellation))
        {
            while (answer.Revision < (ulong)durable)
            {
                answers.WriteOptions = ++answer.Revision < (ulong)durable ? MoreToCome : null;
                await answers.WriteAsync(answer, CancellationToken.None);
            }
        }
    }
}
