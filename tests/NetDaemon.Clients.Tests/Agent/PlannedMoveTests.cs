using NetDaemon.Agent;
using NetDaemon.Agent.Linux.Kernel;
using NetDaemon.Agent.Model;
using NetDaemon.Client;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Clients.Tests.Agent;

/// <summary>
/// Real agents and a real daemon, over devices that only remember their flows. After each change of any device, a
/// packet of each tree is traced through all of them.
/// </summary>
public sealed class PlannedMoveTests(SharedDaemon daemon)
{
    private static readonly string[] Nodes = [.. Enumerable.Range(0, 10).Select(number => $"n{number}")];
    private static readonly string[] Receivers = ["n2", "n5", "n6", "n9"];

    private readonly Dictionary<string, Dictionary<string, Flow>> _devices = [];
    private readonly List<string> _faults = [];
    private bool _isChecking;
    private int _overlaps;

    [Fact]
    public async Task At_no_moment_of_a_planned_move_is_a_packet_lost_or_does_one_loop()
    {
        var (network, random) = (daemon.NewName(), new Random(1));
        var links = Nodes.Select((node, index) => Make.Link(node, Nodes[(index + 1) % Nodes.Length]))
            .Concat([Make.Link("n0", "n5"), Make.Link("n2", "n7"), Make.Link("n2", "n3"), Make.Link("n4", "n8")])
            .Select((link, index) => new Link(link) { Id = $"l{index}", Delay = 1 }).ToArray();
        var down = new BottleneckTree { Source = "n0", Receivers = { Receivers }, Weight = "delay" };
        var both = new EccentricityTree { Sources = { Receivers }, Receivers = { Receivers } };
        await daemon.Client.CreateAsync(network);
        await daemon.Client.ApplyAsync(
            network,
            [
                .. Nodes.Select(node => Make.Join(node)), .. links.Select(link => new Event { AddLink = link }),
                Make.Capacitated("up", 99, "n0"),
                new() { CreateTree = new() { Name = "down", Bottleneck = down } },
                new() { CreateTree = new() { Name = "both", Eccentricity = both } },
            ]);
        using var ending = new CancellationTokenSource();
        using var interfaces = new Interfaces();
        var agents = Array.ConvertAll(
            Nodes,
            node => RouterAgent.RunAsync(Options(network, node), new Device(this, node), interfaces, ending.Token));
        try
        {
            await AwaitInstalledAsync(network);
            _isChecking = true;
            for (var round = 0; round < 30; round++)
            {
                // Nothing waits between these three, so moves queue up behind each other.
                var drained = new LinkSelector { Id = links[random.Next(links.Length)].Id };
                await daemon.Client.ApplyAsync(network, new Event { FailLink = drained, Cause = "drain" });
                await daemon.Client.ApplyAsync(network, [.. links.Select(link => NewDelay(link, random))]);
                await daemon.Client.ApplyAsync(network, new Event { RestoreLink = drained, Cause = "drain" });
                await AwaitInstalledAsync(network);
            }
        }
        finally
        {
            await ending.CancelAsync();
            await Task.WhenAll(agents).ConfigureAwait(
                ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        }

        Assert.Empty(_faults);
        Assert.InRange(_overlaps, 30, int.MaxValue);
        Assert.All(Receivers, source => Assert.Superset(Receivers.ToHashSet(), Flood("both", source)));
    }

    private static Event NewDelay(Link link, Random random) =>
        new() { UpdateLink = new() { Link = new() { Id = link.Id, Delay = random.Next(1, 100) } } };

    private AgentOptions Options(string network, string node) => new(
        [daemon.Process.Address], new NetdClientOptions(), network, node, new RouterConfig(), () => new RouterConfig(),
        HoldDown: TimeSpan.Zero, Overlap: TimeSpan.Zero, Log: _ => { });

    private async Task AwaitInstalledAsync(string network) => Assert.True(
        (await daemon.Client.Agents.AwaitInstalledAsync(new() { Network = network, Seconds = 100 })).Installed);

    private void Check()
    {
        _faults.AddRange(Receivers.Except(Flood("down", "n0")).Select(node => $"{node} gets no packet"));

        // A tree that is shared may have a gap while it moves, but no loop.
        Array.ForEach(Receivers, source => Flood("both", source));
        foreach (var sender in Nodes)
        {
            var node = sender;
            for (var hops = 0; hops < Nodes.Length && FlowAt(node, "up")?.To is [var next]; hops++)
            {
                node = next.Node;
            }

            _faults.AddRange(node == "n0" ? [] : [$"a packet from {sender} ends at {node}"]);
        }
    }

    private Flow? FlowAt(string node, string tree) => _devices[node].GetValueOrDefault(tree);

    /// <summary>The nodes whose hosts get a packet.</summary>
    private HashSet<string> Flood(string tree, string source)
    {
        HashSet<string> served = [];
        Pass(source, cameOver: "", []);
        return served;

        void Pass(string node, string cameOver, string[] path)
        {
            if (path.Contains(node))
            {
                _faults.Add($"tree {tree} loops: {string.Join(' ', path)} {node}");
                return;
            }

            var flow = FlowAt(node, tree)!;
            served.UnionWith(flow.Receiver ? [node] : []);
            foreach (var hop in flow.To.Where(hop => hop.Link != cameOver))
            {
                if (FlowAt(hop.Node, tree)?.From.Contains(new Hop(node, hop.Link)) == true)
                {
                    Pass(hop.Node, hop.Link, [.. path, node]);
                }
            }
        }
    }

    private sealed class Device(PlannedMoveTests test, string node) : IForwarder
    {
        public bool MovesInSteps => true;

        public Outcome Install(Plan plan, bool mend)
        {
            lock (test._devices)
            {
                test._devices[node] = plan.Flows.ToDictionary();
                test._overlaps += plan.Flows.GetValueOrDefault("down")?.From.Length > 1 ? 1 : 0;
                if (test._isChecking)
                {
                    test.Check();
                }
            }

            return new Outcome();
        }

        public void Dispose()
        {
        }
    }
}
