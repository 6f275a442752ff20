using Grpc.Core;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.EndToEnd.Tests;

public sealed class OptimizeTests(SharedDaemon daemon)
{
    private DaemonClient Client => daemon.Client;

    [Theory]
    [InlineData(60, null)]
    [InlineData(60, 4u)]
    [InlineData(600, 30u)]
    public async Task The_result_is_an_ordinary_revision_within_the_moves_allowed(int nodes, uint? mostMoves)
    {
        var request = await DriftedAsync(nodes, seconds: 2);
        request.MaxMoves = mostMoves ?? uint.MaxValue;
        using var subscriber = Client.Watch(new() { Network = request.Network });
        var before = (await subscriber.NextAsync()).Trees[0].Summary;

        var responses = await Client.OptimizeAsync(request);

        var result = responses[^1];
        Assert.Equal([result], responses.Where(response => response.HasRevision));
        var delta = Assert.Single(await subscriber.UntilAsync(result.Revision)).Trees[0];
        Assert.Equal(
            (before.Cost, delta.Summary.Cost, delta.Changes.Count),
            (result.InitialCost, result.BestCost, (int)result.Moves));
        Assert.Equal(
            (before.Attached, delta.Summary.Attached, 0u),
            (result.InitialAttached, result.Attached, result.Unattached));
        Assert.InRange(result.Moves, 1u, request.MaxMoves);
        Assert.InRange(result.BestCost, result.LowerBound, before.Cost);
    }

    [Fact]
    public async Task Events_go_on_meanwhile_and_a_cancelled_or_dry_search_commits_nothing()
    {
        var request = await DriftedAsync(60, seconds: 3600);
        using (var endless = Client.Networks.Optimize(request))
        {
            await endless.ResponseStream.MoveNext();
            await Client.ApplyAsync(request.Network, Leave("7"));
            await endless.ResponseStream.MoveNext();
        }

        var dry = (await Client.OptimizeAsync(new(request) { Seconds = 1, DryRun = true }))[^1];
        var command = await daemon.Process.RunAsync($"optimize t -n {request.Network} --seconds 1");

        Assert.True(!dry.HasRevision && dry.BestCost < dry.InitialCost);
        Assert.EndsWith("; nodes served 60 -> 60 of 60\nCommitted as revision 4.\n", command.Output);
    }

    [Fact]
    public async Task A_proposal_is_committed_once_and_only_as_it_was_shown()
    {
        var request = await DriftedAsync(60, seconds: 0.3);
        var (network, proposing) = (request.Network, new OptimizeRequest(request) { DryRun = true, Propose = true });
        var first = (await Client.OptimizeAsync(proposing))[^1];
        await Client.ApplyAsync(network, Leave(first.Trees[0].Changes[0].Node));
        using var subscriber = Client.Watch(new() { Network = network });
        await subscriber.NextAsync();

        await RefusedAsync(first.Proposal, "the tree has changed");
        var again = (await Client.OptimizeAsync(new(proposing) { Proposal = first.Proposal }))[^1];
        again = again.Proposal.Length > 0 ? again : (await Client.OptimizeAsync(proposing))[^1];
        var result = Assert.Single(await Client.OptimizeAsync(new(request) { Proposal = again.Proposal }));

        Assert.Equal((false, 4ul, again.BestCost), (again.HasRevision, result.Revision, result.BestCost));
        Assert.Equal(again.Trees, Assert.Single(await subscriber.UntilAsync(4)).Trees);
        await RefusedAsync(again.Proposal, "holds no such proposal");

        async Task RefusedAsync(string proposal, string cause)
        {
            var error = await Assert.ThrowsAsync<RpcException>(
                () => Client.OptimizeAsync(new(request) { Proposal = proposal }));
            Assert.Equal(StatusCode.Aborted, error.StatusCode);
            Assert.Contains(cause, error.Status.Detail);
        }
    }

    [Fact]
    public async Task Relays_do_not_count_as_served()
    {
        var network = await daemon.NewNetworkAsync();
        var spec = new TreeSpec { Name = "t", LeastCost = new() { Source = "s", Receivers = { "r", "lost" } } };
        await Client.ApplyAsync(network, [
            .. "s relay r lost".Split(' ').Select(id => Join(id, 0, 0)),
            new() { AddLink = new() { A = "s", B = "relay" } },
            new() { AddLink = new() { A = "relay", B = "r" } },
            new() { CreateTree = spec },
        ]);

        var responses = await Client.OptimizeAsync(new() { Network = network, Tree = "t", Seconds = 0.05 });

        Assert.All(responses, one => Assert.Equal((2u, 2u, 1u), (one.InitialAttached, one.Attached, one.Unattached)));
    }

    /// <summary>A MILP proves that 26 is the most, and that no such tree holds all 25 of the first one.</summary>
    [Fact]
    public async Task Solve_serves_the_most_on_tight_links_even_where_that_leaves_out_a_node_of_the_first_tree()
    {
        const string Name = "sndlib/nobel-eu.txt";
        var file = Checkout.PublicData(Name);
        Assert.SkipWhen(file is null, Checkout.Absent(Name));

        var solved = await Netd.RunAsync(["solve", file!, "--root", "Berlin", "--capacity", "6", "--seconds", "2"]);

        Assert.Contains("nodes served 25 -> 26 of 28", solved.Output);
        Assert.Contains("26 attached, 2 waiting", solved.Output);
    }

    [Fact]
    public async Task Bad_requests_are_refused_by_name()
    {
        var request = await DriftedAsync(5, seconds: 1);
        await Client.ApplyAsync(
            request.Network, new Event { CreateTree = new() { Name = "m", Bottleneck = new() { Source = "0" } } });
        (OptimizeRequest Request, StatusCode Code, string Start)[] mistakes =
        [
            (new(request) { Tree = "none" }, StatusCode.NotFound, "tree = \"none\""),
            (new(request) { Tree = "m" }, StatusCode.InvalidArgument, "tree = \"m\""),
            (new(request) { Seconds = -1 }, StatusCode.InvalidArgument, "seconds = -1"),
            (new(request) { Propose = true }, StatusCode.InvalidArgument, "propose"),
        ];

        await Assert.AllAsync(mistakes, async mistake =>
        {
            var error = await Assert.ThrowsAsync<RpcException>(() => Client.OptimizeAsync(mistake.Request));
            Assert.Equal(mistake.Code, error.StatusCode);
            Assert.StartsWith(mistake.Start, error.Status.Detail);
        });
    }

    /// <summary>A tree that grew by joins alone, and so is far from the best.</summary>
    private async Task<OptimizeRequest> DriftedAsync(int nodes, double seconds)
    {
        var (network, random) = (await daemon.NewNetworkAsync(mesh: true), new Random(nodes));
        await Client.ApplyAsync(network, Join("0", 50, 50), Capacitated("t", 6, "0"));
        await Client.ApplyAsync(
            network, Enumerable.Range(1, nodes).Select(node => Join($"{node}", random.Next(100), random.Next(100))));
        return new OptimizeRequest { Network = network, Tree = "t", Seconds = seconds };
    }
}
