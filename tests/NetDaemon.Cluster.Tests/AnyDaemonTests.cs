using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Cluster.Tests.Ending;

namespace NetDaemon.Cluster.Tests;

/// <summary>A client may call any daemon, and cannot tell which of them is the owner.</summary>
public sealed partial class AnyDaemonTests(SharedCluster shared) : IClassFixture<SharedCluster>
{
    private readonly string _name = $"n{Guid.NewGuid():N}";

    private DaemonCluster Cluster => shared.Cluster;

    [Fact]
    public async Task A_network_that_is_created_or_deleted_through_one_daemon_is_so_at_once_through_the_others()
    {
        for (var turn = 0; turn < 9; turn++)
        {
            var created = await At(turn).CreateAsync(_name);
            Assert.Equal(1UL, (await At(turn + 1).ApplyAsync(_name, Make.Join("a"))).Revision);
            Assert.Equal(new Cursor(created.Cursor) { Revision = 1 }, (await At(turn + 2).StatusAsync(_name)).Cursor);
            Assert.Equal(StatusCode.AlreadyExists, await CodeOfAsync(At(turn + 1).CreateAsync(_name)));
            using var watch = At(turn + 1).Watch(new WatchRequest { Network = _name });
            await watch.NextAsync();

            await At(turn / 3).Networks.DeleteNetworkAsync(new() { Name = _name }, deadline: DaemonClient.Deadline);

            var late = await At(turn + 2).PipelineAsync(Make.Request(_name, Make.Join("b")));
            Assert.Equal((int)StatusCode.NotFound, late[0].Rejection.Code);
            Assert.Equal(StatusCode.NotFound, await CodeOfAsync(At(turn).SnapshotAsync(_name)));
            Assert.Equal(StatusCode.NotFound, await CodeOfAsync(watch.UntilAsync(2)));
        }
    }

    [Fact]
    public async Task Every_daemon_takes_an_update_whole_or_in_parts_and_goes_on_with_another_s_pages()
    {
        await At(0).CreateAsync(_name);
        var whole = new UpdateNetworkRequest { Network = _name };
        for (var turn = 0; turn < 3; turn++)
        {
            whole.Nodes.Add(new Node { Id = $"whole-{turn}" });
            var first = await At(turn).Networks.UpdateNetworkAsync(whole, deadline: DaemonClient.Deadline);
            using var parts = At(turn).Networks.UpdateNetworkInParts(deadline: DaemonClient.Deadline);
            await parts.RequestStream.WriteAsync(whole);
            await parts.RequestStream.WriteAsync(new() { Nodes = { new Node { Id = "part" } }, Last = true });

            Assert.Equal(first.Revision + 1, (await parts).Revision);
            var page = await At(turn + 1).State.ListNodesAsync(new() { Network = _name, PageSize = (uint)turn + 1 });
            page = await At(turn + 2).State.ListNodesAsync(new() { Network = _name, PageToken = page.NextPageToken });
            Assert.Equal("part", page.Nodes.Single().Id);
        }
    }

    [Fact]
    public async Task Every_daemon_serves_watches_with_and_without_causes()
    {
        var watches = new CauseWatches(await At(0).CreateAsync(_name, mesh: true), seed: 4);
        for (var turn = 0; turn < 3; turn++)
        {
            await watches.FollowAsync(At(turn), At(turn + 1), 30);
            await watches.WriteAsync(At(turn), 30);
            await watches.ResumeAsync(At(turn + 2));
            await watches.CheckSnapshotsAsync(At(turn));
        }
    }

    [Fact]
    public async Task Of_daemons_that_create_one_name_at_once_one_succeeds()
    {
        var codes = await Task.WhenAll(Enumerable.Range(0, 6).Select(turn => CodeOfAsync(At(turn).CreateAsync(_name))));

        Assert.Equal([StatusCode.OK, .. Enumerable.Repeat(StatusCode.AlreadyExists, 5)], codes.Order());
    }

    [Fact]
    public async Task A_read_on_any_daemon_sees_the_last_acknowledged_write_and_a_cursor_holds_on_any()
    {
        var history = (await At(0).CreateAsync(_name)).Cursor.History;
        for (var turn = 0; turn < 60; turn++)
        {
            var revision = (await At(turn).ApplyAsync(_name, Make.Join($"n{turn}"))).Revision;

            var cursor = new Cursor { History = history, Revision = revision };
            using var resumed = At(turn + 1).Networks.Watch(
                new() { Network = _name, After = cursor }, deadline: DaemonClient.Deadline);
            var preview = await At(turn + 2).Networks.PreviewAsync(
                new() { Network = _name, Events = { Make.Leave($"n{turn}") } }, deadline: DaemonClient.Deadline);

            Assert.Equal(revision, preview.Revision);
            Assert.True(await resumed.ResponseStream.MoveNext(TestContext.Current.CancellationToken));
            Assert.Equal(
                new Update { Revision = revision, PreviousRevision = revision, Heartbeat = true },
                resumed.ResponseStream.Current.Updates.Single());
        }
    }

    [Fact]
    public async Task One_stream_to_networks_of_different_owners_is_answered_in_order_with_rejections_and_duplicates()
    {
        string[] names = [.. Enumerable.Range(0, 6).Select(number => $"{_name}-{number}"), "nowhere"];
        await Task.WhenAll(names[..^1].Select(name => At(0).CreateAsync(name)));
        var requests = Enumerable.Range(0, 2100).Select(number =>
            new ApplyRequest(Make.Request(
                names[number % 7], number / 7 % 10 == 9 ? Make.Leave("x") : Make.Join($"{number}")))
            {
                Producer = "p",
                Sequence = (ulong)number + 1,
            }).ToList();

        var answers = await At(1).PipelineAsync(requests);
        var again = await At(2).PipelineAsync(requests.Where((_, index) => answers[index].Rejection is null));

        Assert.Equal(
            Enumerable.Range(0, 2100).Select(number => (
                number + 1,
                number % 7 == 6 ? 0 : (number / 7) + 1 - (((number / 7) + 1) / 10),
                number % 7 == 6 || number / 7 % 10 == 9)),
            answers.Select(answer => ((int)answer.Sequence, (int)answer.Revision, answer.Rejection is not null)));
        Assert.Equal(
            answers.Where(answer => answer.Rejection is null).Select(answer => (answer.Revision, true)),
            again.Select(answer => (answer.Revision, answer.Duplicate)));
        Assert.All((await Cluster.StatusAsync()).Members, member => Assert.NotEqual(0U, member.OwnedNetworks));
    }

    [Fact]
    public async Task The_command_shows_members_owners_and_lag()
    {
        await At(0).CreateAsync(_name);
        await At(1).ApplyAsync(_name, Make.Join("a"));
        await Cluster.SettleAsync();
        await Eventually.HoldsAsync(async () =>
            (await Cluster.StatusAsync()).Members.All(each => each is { HasLag: true, Lag: 0 }));

        var shown = await Cluster.Daemons[2].RunAsync("cluster");

        Assert.Equal((0, ""), (shown.Status, shown.Errors));
        Assert.Matches($@"{_name} +1 +http://{(await Cluster.OwnerOfAsync(_name)).Address.Authority}", shown.Output);
        Assert.Matches($@"{Cluster.Daemons[2].Address.Authority} +\d+ +0 +answering", shown.Output);
    }

    private DaemonClient At(int turn) => Cluster.Daemons[turn % Cluster.Daemons.Count].Client;
}
