using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Faults.Tests.Overload;

/// <summary>Requests of one event, each of which changes the tree of a small network.</summary>
internal static class Flood
{
    public const string Network = "small";

    public static async Task<NetworkStatus> CreateAsync(DaemonClient client)
    {
        await client.CreateAsync(Network, mesh: true);
        await client.ApplyAsync(
            Network,
            [.. Enumerable.Range(0, 10).Select(node => Join($"n{node}", node, node % 3)), Capacitated("t", 4, "n0")]);
        return await client.StatusAsync(Network);
    }

    /// <summary>Sends as fast as the daemon reads.</summary>
    public static Task SendAsync(IClientStreamWriter<ApplyRequest> stream, int count, Action? sent = null) =>
        Task.Run(async () =>
        {
            ApplyRequest[] turns = [Request(Network, FailNode("n9")), Request(Network, RestoreNode("n9"))];
            for (var index = 0; index < count; index++)
            {
                stream.WriteOptions = index % 64 == 0 ? null : new WriteOptions(WriteFlags.BufferHint);
                await stream.WriteAsync(turns[index % 2]);
                sent?.Invoke();
            }

            await stream.CompleteAsync();
        });

    public static async Task ApplyAsync(DaemonClient client, int count)
    {
        using var call = client.Networks.Apply(deadline: DaemonClient.Deadline);
        var sending = SendAsync(call.RequestStream, count);
        Assert.Equal(count, await call.ResponseStream.ReadAllAsync().CountAsync(answer => answer.Rejection is null));
        await sending;
    }
}
