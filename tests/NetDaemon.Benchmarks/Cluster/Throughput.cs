using System.Diagnostics;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Net.Client;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Benchmarks.Cluster;

/// <summary>
/// Nodes that leave a mesh under a capacitated tree and join again, one event to a request or to a put. Both rivals get
/// a generated client and the same number of unanswered writes.
/// </summary>
internal sealed class Throughput(string network)
{
    private const int Nodes = 1000;
    private static readonly TimeSpan Round = TimeSpan.FromSeconds(2);

    private readonly Random _random = new(1);

    public static async Task<Throughput> SetUpAsync(DaemonClient client, string network)
    {
        var churn = new Throughput(network);
        await client.CreateAsync(network, mesh: true);
        var joins = Enumerable.Range(0, Nodes).Select(churn.Join);
        await client.ApplyAsync(network, [Make.Join("root", 50, 50), .. joins, Make.Capacitated("t", 10, "root")]);
        return churn;
    }

    public async Task<double> EventsAsync(DaemonClient client, int window)
    {
        using var room = new SemaphoreSlim(window);
        using var call = client.Networks.Apply(deadline: DaemonClient.Deadline);
        var (clock, reading) = (Stopwatch.StartNew(), ReadAsync());
        for (var number = 0; clock.Elapsed < Round || number % 2 == 1; number++)
        {
            await (room.Wait(0) ? Task.CompletedTask : Task.WhenAny(room.WaitAsync(), reading));
            await call.RequestStream.WriteAsync(new ApplyRequest { Network = network, Events = { EventOf(number) } });
        }

        await call.RequestStream.CompleteAsync();
        return await reading / clock.Elapsed.TotalSeconds;

        async Task<int> ReadAsync()
        {
            var answers = 0;
            await foreach (var answer in call.ResponseStream.ReadAllAsync())
            {
                answers += answer.Rejection is null ? 1 : throw new InvalidOperationException($"{answer.Rejection}");
                room.Release();
            }

            return answers;
        }
    }

    public async Task<double> PutsAsync(string member, int window)
    {
        using var channel = GrpcChannel.ForAddress(member);
        var values = Enumerable.Range(0, 2 * Nodes).Select(number => EventOf(number).ToByteString()).ToArray();
        var (store, clock, puts) = (new Etcdserverpb.KV.KVClient(channel), Stopwatch.StartNew(), 0);
        await Task.WhenAll(Enumerable.Range(0, window).Select(async _ =>
        {
            while (clock.Elapsed < Round)
            {
                var number = Interlocked.Increment(ref puts) % values.Length;
                var key = ByteString.CopyFromUtf8($"/mesh/n{number / 2}");
                await store.PutAsync(new() { Key = key, Value = values[number] });
            }
        }));
        return puts / clock.Elapsed.TotalSeconds;
    }

    private Event EventOf(int number) =>
        number % 2 == 0 ? Make.Leave($"n{number / 2 % Nodes}") : Join(number / 2 % Nodes);

    private Event Join(int node) => Make.Join($"n{node}", 100 * _random.NextDouble(), 100 * _random.NextDouble());
}
