using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.EndToEnd.Tests;

public sealed class ApplyTests(SharedDaemon daemon)
{
    private DaemonClient Client => daemon.Client;

    [Fact]
    public async Task Pipelined_requests_to_several_networks_are_answered_in_order_and_rejections_keep_the_stream_open()
    {
        string[] networks = [await daemon.NewNetworkAsync(), await daemon.NewNetworkAsync(), "no-such-network"];
        var requests = Enumerable.Range(0, 3000).Select(number =>
            new ApplyRequest(Request(networks[number % 3], Join($"n{number % 2400}"))) { Sequence = (ulong)number });

        var answers = await Client.PipelineAsync(requests);

        Assert.Equal(3000, answers.Count);
        foreach (var (number, answer) in answers.Index())
        {
            var code = number % 3 == 2 ? StatusCode.NotFound
                : number >= 2400 ? StatusCode.AlreadyExists
                : StatusCode.OK;
            var revision = number % 3 == 2 ? 0 : Math.Min((number / 3) + 1, 800);
            Assert.Equal(
                ((ulong)number, (int)code, (ulong)revision),
                (answer.Sequence, answer.Rejection?.Code ?? 0, answer.Revision));
        }
    }

    [Fact]
    public async Task A_writer_that_reads_late_is_slowed_and_loses_nothing()
    {
        var network = await daemon.NewNetworkAsync(mesh: true);
        await Client.ApplyAsync(
            network, Enumerable.Range(0, 2000).Select(number => Join($"{number}".PadLeft(250, 'x'), number, 0)));
        var root = "0".PadLeft(250, 'x');
        using var call = Client.Networks.Apply(deadline: DaemonClient.Deadline);

        // Each answer is a megabyte, and together they pass what the daemon holds for one stream.
        for (var number = 0; number < 50; number++)
        {
            await call.RequestStream.WriteAsync(Request(network, Capacitated($"t{number}", 5, root)));
        }

        await call.RequestStream.CompleteAsync();
        Assert.Equal(
            Enumerable.Repeat(2000, 50),
            await call.ResponseStream.ReadAllAsync().Select(answer => answer.Trees[0].Changes.Count).ToListAsync());
    }

    [Fact]
    public async Task Of_racing_writers_on_one_revision_exactly_one_wins()
    {
        var network = await daemon.NewNetworkAsync();
        var answers = await Task.WhenAll(Enumerable.Range(0, 20).Select(writer =>
            Client.PipelineAsync(new ApplyRequest(Request(network, Join($"n{writer}"))) { IfRevision = 0 })));

        Assert.Single(answers, answer => answer[0].Rejection is null);
        Assert.Equal(19, answers.Count(answer => answer[0].Rejection?.Code == (int)StatusCode.Aborted));
    }

    [Fact]
    public async Task A_preview_says_what_Apply_then_does_and_changes_nothing()
    {
        var network = await daemon.NewNetworkAsync(mesh: true);
        await Client.ApplyAsync(network, Join("r", 0, 0), Join("a", 1, 0), Join("b", 2, 0), Capacitated("t", 2, "r"));
        Event[] events = [Leave("a"), Join("c", 3, 0)];

        var preview = await Client.Networks.PreviewAsync(new() { Network = network, Events = { events } });
        var refused = await Assert.ThrowsAsync<RpcException>(async () =>
            await Client.Networks.PreviewAsync(new() { Network = network, Events = { Leave("a"), Leave("r") } }));
        var applied = await Client.ApplyAsync(network, events);

        Assert.Equal((1UL, 2UL), (preview.Revision, applied.Revision));
        Assert.Equal(3, Assert.Single(preview.Trees).Changes.Count);
        Assert.Equal(applied.Trees, preview.Trees);
        Assert.Equal(StatusCode.FailedPrecondition, refused.StatusCode);
        Assert.StartsWith("events[1]: leave.id = \"r\"", refused.Status.Detail);
    }

    [Fact]
    public async Task A_tree_too_large_for_an_answer_is_left_out_of_it_and_comes_in_parts_elsewhere()
    {
        var network = await daemon.NewNetworkAsync(mesh: true);
        var ids = Enumerable.Range(0, 12_000).Select(number => $"{number}".PadLeft(200, 'n')).ToList();
        await Client.ApplyAsync(network, ids.Select((id, number) => Join(id, number % 100, number / 100)));
        var create = Capacitated("big", 30, ids[0]);
        using var subscriber = Client.Watch(new() { Network = network });
        await subscriber.NextAsync();

        var preview = await Client.Networks.PreviewAsync(new() { Network = network, Events = { create } });
        using var compute = Client.Queries.ComputeTree(new() { Network = network, Spec = create.CreateTree });
        var parts = await compute.ResponseStream.ReadAllAsync().ToListAsync();
        var answer = await Client.ApplyAsync(network, create);
        var update = Assert.Single(await subscriber.UntilAsync(2));

        Assert.True(answer.ChangesOmitted && preview.ChangesOmitted && parts.Count > 1);
        Assert.Equal(12_000u, Assert.Single(answer.Trees).Summary.Attached);
        Assert.Equal(answer.Trees, preview.Trees);
        Assert.Equal(update.Trees[0].Changes, parts.SelectMany(part => part.Tree.Changes));
        Assert.Equal(subscriber.Mirror.ToString(), (await Client.SnapshotAsync(network)).ToString());
    }

    [Fact]
    public async Task A_request_of_64_MiB_is_accepted()
    {
        var network = await daemon.NewNetworkAsync();
        var label = new string('x', 500 * 1024);
        var request = Request(
            network,
            Enumerable.Range(0, 131).Select(number =>
                Join(new Node { Id = $"n{number}", Labels = { ["note"] = label } })));

        Assert.InRange(request.CalculateSize(), 63 << 20, 64 << 20);
        var preview = await Client.Networks.PreviewAsync(new() { Network = network, Events = { request.Events } });
        Assert.Empty(preview.Trees);
        Assert.Null((await Client.PipelineAsync(request))[0].Rejection);
        await Client.Networks.DeleteNetworkAsync(new() { Name = network });
    }
}
