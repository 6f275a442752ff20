using NetDaemon.Testing;

namespace NetDaemon.Faults.Tests.Garbage;

public sealed class GarbageTests
{
    private const int CallsOfASeed = 500;

    [Fact]
    public async Task Garbage_in_every_request_gets_a_proper_status_and_what_was_accepted_is_recovered()
    {
        await using var daemon = await DaemonProcess.StartAsync("--snapshot-after", "1", "--max-search-bytes", "4MiB");
        daemon.ExpectedInLog = _ => true;
        var apply = GarbageCaller.Methods.Single(method => method.Name == "Apply");
        var (accepted, complaints) = (new HashSet<string>(), new List<string>());
        foreach (var seeds in TestEffort.Seeds(3).Chunk(10))
        {
            foreach (var seed in seeds)
            {
                var random = new Random(seed);
                var caller = new GarbageCaller(daemon.Client, random);
                await ResetAsync(daemon.Client, random);
                foreach (var method in random.GetItems([.. GarbageCaller.Methods, apply, apply, apply], CallsOfASeed))
                {
                    await caller.CallAsync(method);
                }

                accepted.UnionWith(caller.Accepted);
                complaints.AddRange(caller.Complaints.Select(complaint => $"Seed {seed}: {complaint}"));
            }

            var before = await EverythingAsync(daemon.Client);
            await daemon.RestartAsync();
            Assert.Equal(before, await EverythingAsync(daemon.Client));
        }

        Assert.True(complaints.Count + daemon.Log.Count == 0, string.Join('\n', [.. complaints, .. daemon.Log]));

        // Garbage that never gets past the checks tests nothing but them.
        Assert.Empty(
            GarbageCaller.Methods.Where(method => method.InputType.FindFieldByName("network") is not null)
                .Select(method => method.Name).Except(accepted));
    }

    private static async Task ResetAsync(DaemonClient client, Random random)
    {
        foreach (var status in (await client.Networks.ListNetworksAsync(new())).Networks)
        {
            await client.Networks.DeleteNetworkAsync(new() { Name = status.Network.Name });
        }

        foreach (var name in GarbageValues.Networks)
        {
            var (network, history) = GarbageNetworks.Make(name, random.Next());
            await client.Networks.CreateNetworkAsync(new() { Network = network });
            await client.PipelineAsync(history);
        }
    }

    private static async Task<List<string>> EverythingAsync(DaemonClient client)
    {
        List<string> texts = [];
        foreach (var status in (await client.Networks.ListNetworksAsync(new())).Networks)
        {
            using var subscriber = client.Watch(new() { Network = status.Network.Name, IncludeEvents = true });
            texts.AddRange($"{status}", $"{(await subscriber.NextAsync()).Events}", $"{subscriber.Mirror}");
        }

        return texts;
    }
}
