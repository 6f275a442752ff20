using System.Buffers;
using System.Runtime.CompilerServices;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Server.Common;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Settings;
using NetDaemon.Storage;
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
        using var ending = lifetime.EndingOf(context);
        var isNamed = request.Networks.Count > 0;
        NetworkHost[] hosts =
            [.. isNamed ? request.Networks.Distinct().Select(name => networks.Get(name, "networks")) : networks.All];

        // The version stands at the file's start, before any network is forked.
        var format = await ReadEachAsync(hosts, engine => NeededFormat.Of(engine.State), !isNamed, ending.Token)
            .Append(FormatVersions.First).MaxAsync(cancellationToken: ending.Token);
        var records = RecordsAsync(hosts, format, skipsDeleted: !isNamed, ending.Token);
        await SendAsync(BackupFormat.EncodeAsync(records, format), responseStream, ending.Token);
    }

    private static async IAsyncEnumerable<T> ReadEachAsync<T>(
        NetworkHost[] hosts, Func<NetworkEngine, T> read, bool skipsDeleted,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        foreach (var host in hosts)
        {
            T result;
            try
            {
                result = await host.ReadAsync(read, cancellation);
            }
            catch (RejectedException gone) when (skipsDeleted && gone.Code == StatusCode.NotFound)
            {
                continue;
            }

            yield return result;
        }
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
        NetworkHost[] hosts, int format, bool skipsDeleted, [EnumeratorCancellation] CancellationToken cancellation)
    {
        yield return new BackupRecord { Start = new() { Time = options.Time.GetUtcNow().ToTimestamp() } };
        await foreach (var (head, parts) in ReadEachAsync(hosts, Fork, skipsDeleted, cancellation))
        {
            yield return new BackupRecord { Network = head };
            foreach (var part in parts)
            {
                yield return new BackupRecord { Part = UnsafeByteOperations.UnsafeWrap(part) };
            }
        }

        yield return new BackupRecord { End = new() };

        (BackupNetwork, IEnumerable<byte[]>) Fork(NetworkEngine engine)
        {
            var head = new BackupNetwork { Network = engine.State.Topology.Network, Revision = engine.State.Revision };
            return NeededFormat.Of(engine.State) <= format
                ? (head, engine.EncodedSnapshot())
                : throw new RejectedException(
                    StatusCode.Unavailable,
                    $"Network {head.Network.Name} has outgrown format version {format} during the backup. Try again.");
        }
    }
}
