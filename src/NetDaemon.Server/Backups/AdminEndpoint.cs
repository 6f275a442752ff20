using System.Buffers;
using System.Runtime.CompilerServices;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Common;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Settings;
using NetDaemon.Storage.Backups;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Server.Backups;

/// <summary>Makes backups from forks, one network after another, so the journal's kind does not matter.</summary>
internal sealed class AdminEndpoint(NetworkRegistry networks, DaemonOptions options, IHostApplicationLifetime lifetime)
    : AdminService.AdminServiceBase
{
    private const int MessageBytes = 1 << 20;

    // Each holds a fork for as long as its caller takes to read it.
    private readonly ConcurrencyLimit _places = new(4, "Backup", "may run");

    public override async Task Backup(
        BackupRequest request, IServerStreamWriter<BackupResponse> responseStream, ServerCallContext context)
    {
        using var place = _places.Take();
        using var ending =
            CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken, lifetime.ApplicationStopping);
        var isNamed = request.Networks.Count > 0;
        var hosts = isNamed ? request.Networks.Distinct().Select(name => networks.Get(name, "networks")) : networks.All;
        var records = RecordsAsync([.. hosts], skipsDeleted: !isNamed, ending.Token);
        await SendAsync(BackupFormat.EncodeAsync(records), responseStream, ending.Token);
    }

    private static async Task SendAsync(
        IAsyncEnumerable<byte[]> blocks, IServerStreamWriter<BackupResponse> stream, CancellationToken cancellation)
    {
        var waiting = new ArrayBufferWriter<byte>();
        await foreach (var block in blocks)
        {
            waiting.Write(block);
            if (waiting.WrittenCount >= MessageBytes / 2)
            {
                await FlushAsync();
            }
        }

        await FlushAsync();

        async Task FlushAsync()
        {
            for (var start = 0; start < waiting.WrittenCount; start += MessageBytes)
            {
                cancellation.ThrowIfCancellationRequested();
                var data = waiting.WrittenSpan[start..Math.Min(start + MessageBytes, waiting.WrittenCount)];
                await stream.WriteAsync(
                    new BackupResponse { Data = ByteString.CopyFrom(data) }, CancellationToken.None);
            }

            waiting.ResetWrittenCount();
        }
    }

    private async IAsyncEnumerable<BackupRecord> RecordsAsync(
        NetworkHost[] hosts, bool skipsDeleted, [EnumeratorCancellation] CancellationToken cancellation)
    {
        yield return new BackupRecord { Start = new() { Time = options.Time.GetUtcNow().ToTimestamp() } };
        foreach (var host in hosts)
        {
            (ulong Revision, IEnumerable<byte[]> Parts) fork;
            try
            {
                fork = await host.ReadAsync(engine => (engine.State.Revision, engine.EncodedSnapshot()), cancellation);
            }
            catch (RejectedException gone) when (skipsDeleted && gone.Code == StatusCode.NotFound)
            {
                continue;
            }

            yield return new() { Network = new() { Network = host.Header.Network, Revision = fork.Revision } };
            foreach (var part in fork.Parts)
            {
                yield return new BackupRecord { Part = UnsafeByteOperations.UnsafeWrap(part) };
            }
        }

        yield return new BackupRecord { End = new() };
    }
}
