using Grpc.Core;
using NetDaemon.EndToEnd.Tests.Access;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.EndToEnd.Tests.Reading;

public sealed class LogTests(SharedDaemon daemon)
{
    [Fact]
    public async Task Revisions_have_their_authors_and_times_and_outlast_memory_and_a_restart()
    {
        using var folder = new TemporaryFolder();
        var tokens = folder.Write("tokens", "a admin name=ada\nb read\nb write net name=bob@noc\nc write\n");
        await using var own = await DaemonProcess.StartAsync(
            "--tokens", tokens, "--history-bytes", "2KiB", "--snapshot-after", "1KiB", "--log-revisions", "1000");
        await own.RunAsync($"load {folder.Write("net.csv", "a,b\nr,x\n")} -n net --token a");
        using (DaemonClient bob = new Identity("b").Connect(own.Address), anon = new Identity("c").Connect(own.Address))
        {
            using var whole = bob.Watch(new WatchRequest { Network = "net", IncludeEvents = true });
            using var narrow = bob.Watch(new WatchRequest { Network = "net", IncludeEvents = true, Node = "x" });
            using var plain = bob.Watch(new WatchRequest { Network = "net" });
            Assert.All(await NextAsync(), update => Assert.Equal((null, ""), (update.Time, update.Author)));

            await bob.ApplyAsync("net", Capacitated("t", 9, "r"));

            Assert.Equal(
                [(true, "bob@noc"), (true, "bob@noc"), (false, "")],
                (await NextAsync()).Select(update => (update.Time is not null, update.Author)));
            await anon.PipelineAsync(Enumerable.Range(0, 300).Select(n => Request("net", Join($"n{n}"))));

            Task<Update[]> NextAsync() => Task.WhenAll(new[] { whole, narrow, plain }.Select(async watch =>
                (await watch.UntilAsync(watch.Mirror.Revision + 1))[0]));
        }

        await own.RestartAsync();
        var log = await own.RunAsync("log -n net --json --token b");

        var updates = log.Output.TrimEnd().Split('\n').Select(Update.Parser.ParseJson).ToList();
        Assert.Equal(Enumerable.Range(1, 302), updates.Select(update => (int)update.Revision));
        Assert.Equal(["ada", "bob@noc", ""], updates.Select(update => update.Author).Distinct());
        Assert.All(updates, update => Assert.NotNull(update.Time));
        Assert.StartsWith("netd: note: the kept history goes back to revision 1, at 2", log.Errors);
    }

    [Fact]
    public async Task Each_filter_chooses_the_revisions_that_concern_it()
    {
        var network = await daemon.NewNetworkAsync();
        Event[][] requests =
        [
            [Join("r"), Join("a", Link("r", "a")), Join("b", Link("r", "b"), Link("a", "b", 5))],
            [Capacitated("t", 9, "r")],
            [new() { AddLink = new Link { Id = "spare", A = "r", B = "a", Cost = 9, Tags = { "duct" } } }],
            [new() { FailLink = new() { Tag = "duct" } }],
            [FailLink("b", "r")],
            [Join("far")],
        ];
        await daemon.Client.PipelineAsync(requests.Select(events => Request(network, events)));
        var all = await ReadAsync(new() { Network = network });

        Assert.Equal("1 2 3 4 5", await RevisionsAsync(new() { Node = "a" }));
        Assert.Equal("1 2 5", await RevisionsAsync(new() { Node = "b" }));
        Assert.Equal("1 5", await RevisionsAsync(new() { Link = "a~b" }));
        Assert.Equal("1 2 5", await RevisionsAsync(new() { Link = "r~b" }));
        Assert.Equal("4", await RevisionsAsync(new() { Link = "spare", AfterRevision = 3 }));
        Assert.Equal("2 5 6", await RevisionsAsync(new() { Tree = "t" }));
        Assert.Equal("", await RevisionsAsync(new() { Author = "ada" }));
        Assert.Equal(
            all.Where(update => update.Time >= all[2].Time && update.Time < all[4].Time),
            await ReadAsync(new() { Network = network, Since = all[2].Time, Until = all[4].Time }));
        Assert.Matches(
            @"^revision 5 at 2\S+Z\n  event .*failLink.*\n  tree t: .*\n    b -> a over a~b \(was -> r\)\n$",
            (await daemon.Process.RunAsync($"log -n {network} --node b --after 2 --since 1d")).Output);
        using var http = new HttpClient { BaseAddress = daemon.Process.HttpAddress };
        var json = await http.GetStringAsync($"v1/networks/{network}/log?since=2001-01-01T00:00:00Z");
        Assert.Equal(all, ReadLogResponse.Parser.ParseJson(json).Updates);

        async Task<string> RevisionsAsync(ReadLogRequest filter) => string.Join(
            ' ', (await ReadAsync(new(filter) { Network = network })).Select(update => update.Revision));
    }

    [Fact]
    public async Task A_revision_that_is_larger_than_a_message_comes_whole_over_several_pages()
    {
        var network = await daemon.NewNetworkAsync();
        var text = new string('x', 300_000);
        Event[] joins = [.. "abcdefghijklmno".Select(id => Join(new Node { Id = $"{id}", Labels = { ["l"] = text } }))];
        await daemon.Client.PipelineAsync(Request(network, joins), Request(network, Leave("a")));

        var updates = await ReadAsync(new() { Network = network });

        Assert.Equal([.. joins, Leave("a")], updates.SelectMany(update => update.Events));
        Assert.Equal([1UL, 2], updates.Where(update => !update.More).Select(update => update.Revision));
        var refusal = await GuardedDaemon.StatusOfAsync(() => ReadAsync(new() { Network = network, PageToken = "2" }));
        Assert.Equal(StatusCode.InvalidArgument, refusal.StatusCode);
    }

    private async Task<List<Update>> ReadAsync(ReadLogRequest request)
    {
        List<Update> updates = [];
        do
        {
            var page = await daemon.Client.State.ReadLogAsync(request, deadline: DaemonClient.Deadline);
            updates.AddRange(page.Updates);
            request.PageToken = page.NextPageToken;
        }
        while (request.PageToken.Length > 0);
        return updates;
    }
}
