using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.EndToEnd.Tests;

/// <summary>Outages on public networks, as an operator would try them.</summary>
public sealed class HealingTests(SharedDaemon daemon)
{
    [Fact]
    public Task Germany_gets_its_tree_back_after_one_link() => OutageAsync(
        "sndlib/germany50.txt",
        _ => [Capacitated("t", 12, "Wuerzburg")],
        (_, _) => [FailLink("Erfurt", "Wuerzburg"), RestoreLink("Erfurt", "Wuerzburg")]);

    [Theory]
    [InlineData(0)]
    [InlineData(16)]
    public Task Cogentco_gets_its_tree_back_after_52_links(uint budget)
    {
        var tree = Capacitated("t", 66, "153");
        tree.CreateTree.Capacitated.MoveBudget = budget;
        return OutageAsync("topology-zoo/Cogentco.gml", _ => [tree], (model, random) => Flaps(model, random, 52));
    }

    [Fact]
    public Task London_Array_gets_its_tree_back_after_a_substation() => OutageAsync(
        "windfarms/london-array.csv",
        _ => [Capacitated("t", 8, "SS-1", "SS-2")],
        (_, _) => [FailNode("SS-1"), RestoreNode("SS-1")]);

    [Fact]
    public Task Bottleneck_trees_go_back_after_100_links() => OutageAsync(
        "sndlib/germany50.txt",
        model => [.. model.Nodes.Keys.Chunk(10).Select(nodes =>
            MakeMulticast.Create(MakeMulticast.Bottleneck($"t-{nodes[0]}", nodes[0], nodes[1..])))],
        (model, random) => Flaps(model, random, 100));

    private static Event[] Flaps(NetworkModel model, Random random, int count) =>
    [
        .. random.GetItems([.. model.Links.Keys], count).Select(id => new LinkSelector { Id = id })
            .SelectMany(link => new Event[] { new() { FailLink = link }, new() { RestoreLink = link } }),
    ];

    private async Task OutageAsync(
        string data, Func<NetworkModel, Event[]> treesOf, Func<NetworkModel, Random, Event[]> outageOf)
    {
        var (file, name) = (Checkout.PublicData(data), daemon.NewName());
        Assert.SkipWhen(file is null, Checkout.Absent(data));
        var loaded = await daemon.Process.RunAsync($"load - --network {name}", await File.ReadAllTextAsync(file));
        Assert.Equal(0, loaded.Status);
        using var subscriber = daemon.Client.Watch(new() { Network = name, IncludeEvents = true });
        var model = new NetworkModel(new Network());
        (await subscriber.NextAsync()).Events.ToList().ForEach(model.Apply);
        var trees = treesOf(model);
        Array.ForEach(trees, tree => tree.CreateTree.Upkeep = new Upkeep { Revert = true, RevertSeconds = 0.2 });
        await subscriber.UntilAsync((await daemon.Client.ApplyAsync(name, trees)).Revision);
        var before = subscriber.Mirror.ToString();

        var outage = outageOf(model, new Random(1));
        var answers = await daemon.Client.PipelineAsync(outage.Select(change => Request(name, change)));
        await subscriber.UntilAsync(answers[^1].Revision);

        Assert.Contains(answers, answer => answer.Trees.Any(delta => delta.Summary.Detoured > 0));
        while (subscriber.Mirror.ToString() != before)
        {
            Assert.Empty((await subscriber.NextAsync()).Events);
        }
    }
}
