using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Cluster.Tests.Ending;

namespace NetDaemon.Cluster.Tests;

public sealed partial class AnyDaemonTests
{
    [Fact]
    public async Task A_load_and_a_request_beyond_etcds_limits_reach_every_daemon_whole()
    {
        using var load = At(0).Networks.LoadNetwork(deadline: DaemonClient.Deadline);
        await load.RequestStream.WriteAsync(
            new() { Network = new() { Name = _name }, Events = { Heavy("a") }, Last = true },
            TestContext.Current.CancellationToken);
        var loaded = (await load).Status;
        using var watch = At(2).Watch(new WatchRequest { Network = _name, IncludeEvents = true });
        Assert.Equal(Heavy("a").Select(IdOf), (await watch.NextAsync()).Events.Select(IdOf));

        await At(1).ApplyAsync(_name, Heavy("b"));

        Assert.Equal((1UL, 40U), (loaded.Cursor.Revision, loaded.Nodes));
        Assert.Equal(Heavy("b"), (await watch.UntilAsync(2)).Single().Events);
        Assert.All(await Task.WhenAll(Cluster.Daemons.Select(daemon => daemon.Client.StatusAsync(_name))),
            status => Assert.Equal((2UL, 80U), (status.Cursor.Revision, status.Nodes)));

        static string IdOf(Event join) => join.Join.Node.Id;

        static IEnumerable<Event> Heavy(string prefix) => Enumerable.Range(0, 40).Select(number =>
            Make.Join(new Node { Id = $"{prefix}{number}", Labels = { ["ballast"] = new string('x', 100_000) } }));
    }

    [Fact]
    public async Task Optimize_and_the_agents_reports_work_through_daemons_that_are_not_the_owner()
    {
        var random = new Random(1);
        var history = (await At(0).CreateAsync(_name, mesh: true)).Cursor.History;
        await At(0).ApplyAsync(_name, Make.Join("root", 50, 50), Make.Capacitated("t", 5, "root"));
        await At(0).PipelineAsync(Enumerable.Range(0, 60).Select(number =>
            Make.Request(_name, Make.Join($"n{number}", random.Next(100), random.Next(100)))));
        await Cluster.SettleAsync();
        var owner = await Cluster.OwnerOfAsync(_name);
        var others = Cluster.Daemons.Where(daemon => daemon != owner).Select(daemon => daemon.Client).ToList();

        var result = (await others[0].OptimizeAsync(new() { Network = _name, Tree = "t", Seconds = 1 }))[^1];
        var installed = new Cursor { History = history, Revision = 61 };
        await others[0].Agents.ReportAsync(
            new() { Network = _name, Node = "n1", Installed = installed }, deadline: DaemonClient.Deadline);
        var agents = await others[1].Agents.ListAgentsAsync(new() { Network = _name }, deadline: DaemonClient.Deadline);

        Assert.Equal(result.BestCost, (await others[1].StatusAsync(_name)).Trees["t"].Cost);
        Assert.Equal(result.HasRevision ? 62UL : 61, agents.Revision);
        Assert.Equal(("n1", 61UL), (agents.Agents.Single().Node, agents.Agents[0].InstalledRevision));
        Assert.Equal(
            StatusCode.NotFound, await CodeOfAsync(others[1].OptimizeAsync(new() { Network = _name, Tree = "x" })));
    }

    [Fact]
    public async Task A_backup_goes_from_a_data_folder_into_etcd_and_back()
    {
        using var folder = new TemporaryFolder();
        var (first, second) = (Path.Combine(folder.Path, "first"), Path.Combine(folder.Path, "second"));
        var request = new ApplyRequest(Make.Request(_name, Make.Join("a", 0, 0), Make.Capacitated("t", 3, "a")))
        {
            Producer = "p",
            Sequence = 1,
        };
        await using (var alone = await DaemonProcess.StartAsync())
        {
            await alone.Client.CreateAsync(_name, mesh: true);
            await alone.Client.PipelineAsync(request, Make.Request(_name, Make.Join("b", 1, 1)));
            Assert.Equal(0, (await alone.RunAsync($"backup {first}")).Status);
            Assert.Contains("runs on its own", (await alone.RunAsync("cluster")).Errors);
        }

        Assert.Equal("", (await Netd.RunAsync(["restore", first, "--etcd", Cluster.Etcd.Urls])).Errors);
        Assert.True((await At(1).PipelineAsync(request))[0].Duplicate);
        Assert.Equal(3UL, (await At(2).ApplyAsync(_name, Make.Join("c", 2, 2))).Revision);
        Assert.Equal(0, (await Cluster.Daemons[0].RunAsync($"backup {second} --network {_name}")).Status);
        var data = Path.Combine(folder.Path, "data");
        Assert.Equal("", (await Netd.RunAsync(["restore", second, "--data", data])).Errors);

        await using var restored = await DaemonProcess.StartAsync("--data", data);
        var (expected, found) = (await At(1).SnapshotAsync(_name), await restored.Client.SnapshotAsync(_name));
        Assert.Equal((3UL, expected.ToString()), (found.Revision, found.ToString()));
    }
}
