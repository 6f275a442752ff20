using System.Diagnostics;
using Grpc.Core;
using NetDaemon.Testing.Promises;
using NetDaemon.V1;

namespace NetDaemon.Testing.Histories;

/// <summary>One network's share of a recording load, from its creation to the last read.</summary>
internal sealed class NetworkLoad(string network, LoadShape shape, Roaming roaming)
{
    private readonly TaskCompletionSource<ulong> _last = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly RecordedHistory _history = new(network);

    public IReadOnlyList<RecordingWriter> Writers { get; } =
        [.. Enumerable.Range(0, shape.Writers).Select(index => new RecordingWriter(network, $"w{index}", shape))];

    /// <param name="start">Runs a client, and ends the whole load where that fails.</param>
    public async Task<RecordedHistory> RunAsync(Func<Func<Task>, Task> start, CancellationToken finishing)
    {
        await roaming.RunAsync(CreateAsync);
        var founder = new RecordingWriter(network, Workload.Founding.Producer, shape with { Window = 1 });
        await roaming.RunAsync(visit => founder.RunAsync(visit, () => founder.Answered == 0));
        _history.Writers.AddRange([founder.Answers, .. Writers.Select(writer => writer.Answers)]);

        List<Task> subscribers = [.. Enumerable.Range(0, shape.Subscribers).Select(_ => start(Subscriber()))];
        await Task.WhenAll(
        [
            .. Enumerable.Range(0, shape.Readers).Select(_ => start(Reader(finishing))),
            .. Writers.Select(writer => start(() =>
                roaming.RunAsync(visit => writer.RunAsync(visit, () => !finishing.IsCancellationRequested)))),
        ]);

        await roaming.RunAsync(async visit => _history.Last = await ReadAsync(visit));
        _last.SetResult(_history.Last.Revision);

        // A newcomer's snapshot must be what the others have built from deltas.
        await Task.WhenAll([.. subscribers, start(Subscriber())]);
        return _history;
    }

    private async Task CreateAsync(Visit visit)
    {
        try
        {
            await visit.Networks.CreateNetworkAsync(
                new() { Network = new Network { Name = network, Mesh = true } }, cancellationToken: visit.Token);
        }
        catch (RpcException error) when (error.StatusCode == StatusCode.AlreadyExists)
        {
            // An earlier attempt worked, and its answer was lost.
        }
    }

    private Func<Task> Subscriber()
    {
        var subscriber = new RecordingSubscriber(network);
        _history.Subscribers.Add(subscriber.Sightings);
        return () => roaming.RunAsync(visit => subscriber.RunAsync(visit, _last.Task));
    }

    private Func<Task> Reader(CancellationToken finishing)
    {
        List<Reading> readings = [];
        _history.Readers.Add(readings);
        return async () =>
        {
            // Each visit is short, so that a reader comes to every address.
            while (!finishing.IsCancellationRequested)
            {
                await roaming.RunAsync(async visit =>
                {
                    for (var reads = 0; reads < 10; reads++, await Task.Delay(10, visit.Token))
                    {
                        readings.Add(await ReadAsync(visit));
                    }
                });
            }
        };
    }

    private async Task<Reading> ReadAsync(Visit visit)
    {
        var started = Stopwatch.GetTimestamp();
        var list = await visit.Networks.ListNetworksAsync(new(), cancellationToken: visit.Token);
        visit.Heard();
        var status = list.Networks.FirstOrDefault(status => status.Network.Name == network)
            ?? throw new BrokenPromiseException("Durable", $"network {network} is not listed");
        return new Reading(
            started,
            Stopwatch.GetTimestamp(),
            status.Cursor.History,
            status.Cursor.Revision,
            Workload.Digest(status.Trees));
    }
}
