using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Capacitated.Building;
using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Algorithms.Spatial;
using NetDaemon.Testing.Capacitated;

namespace NetDaemon.Algorithms.Tests.Capacitated;

/// <summary>
/// Work that is quadratic in a network's size gives up within linear work of its cancellation. Work is counted as
/// questions to the network, so the test needs no clock.
/// </summary>
public sealed class CancellationTests
{
    private const int Nodes = 600;

    [Fact]
    public void A_first_tree_on_a_mesh_with_uneven_demands_gives_up()
    {
        var (network, random) = (new PlainNetwork(isMesh: true), new Random(1));
        while (network.NodeLimit < Nodes)
        {
            network.Add(random.NextDouble(), random.NextDouble(), random.GetItems([0, 1, 7, 60, 150], 1)[0]);
        }

        AssertGivesUp(network, view =>
            FirstTree.Build(view, new Rules(new(100 * Millionths.One)), network.Nodes, view.Cancellation));
    }

    [Fact]
    public void A_first_tree_on_a_chain_that_cannot_serve_all_gives_up()
    {
        var (network, rules) = (Chain(), new Rules(new(Nodes / 2 * Millionths.One, new LinkCapacity())));
        AssertGivesUp(network, view => FirstTree.Build(view, rules, network.Nodes, view.Cancellation));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Waking_a_chain_or_splitting_it_gives_up(bool waits)
    {
        var network = Chain();
        AssertGivesUp(network, view =>
        {
            var tree = new LiveTree(view, new Rules(new(Nodes / 2 * Millionths.One, new LinkCapacity())));
            using var scope = tree.CancelledBy(view.Cancellation);
            tree.Admit(0);
            network.Nodes[1..].ForEach(waits ? tree.Waiting.Add : tree.Admit);
            tree.Hang(waits ? [] : network.Nodes[1..].ConvertAll(node =>
                (node, node == 1 ? Hop.None : new Hop(node - 1, node - 1, 1))));
            tree.Mender.Mend();
        });
    }

    private static PlainNetwork Chain()
    {
        var network = new PlainNetwork(isMesh: false);
        network.Add(0, 0);
        while (network.NodeLimit < Nodes)
        {
            network.Link(network.NodeLimit - 1, network.Add(0, 0), 1);
        }

        return network;
    }

    private static void AssertGivesUp(PlainNetwork network, Action<CountingView> work)
    {
        const int Trials = 12;
        using var whole = new CountingView(network, long.MaxValue);
        work(whole);
        Assert.InRange(whole.Questions, 8 * Nodes, long.MaxValue);
        for (var trial = 1; trial < Trials; trial++)
        {
            var cancelAt = whole.Questions * trial / Trials;
            using var view = new CountingView(network, cancelAt);
            Assert.Throws<OperationCanceledException>(() => work(view));
            Assert.InRange(view.Questions - cancelAt, 0, 4 * Nodes);
        }
    }

    private sealed class CountingView(INetworkView inner, long cancelAt) : INetworkView, IDisposable
    {
        private readonly CancellationTokenSource _source = new();

        public long Questions { get; private set; }

        public CancellationToken Cancellation => _source.Token;

        public bool IsMesh => inner.IsMesh;

        public Metric Metric => inner.Metric;

        public int NodeLimit => inner.NodeLimit;

        public long OrderOf(int node) => Ask().OrderOf(node);

        public bool IsUp(int node) => Ask().IsUp(node);

        public bool IsRoot(int node) => Ask().IsRoot(node);

        public long DemandOf(int node) => Ask().DemandOf(node);

        public Point PointOf(int node) => Ask().PointOf(node);

        public void GetHops(int node, List<Hop> hops) => Ask().GetHops(node, hops);

        public double? CostOf(int node, int to, int link) => Ask().CostOf(node, to, link);

        public bool HasImplicitLink(int a, int b) => Ask().HasImplicitLink(a, b);

        public bool MayLackImplicitLinks(int node) => Ask().MayLackImplicitLinks(node);

        public long OrderOfLink(int link) => Ask().OrderOfLink(link);

        public Int128 CapacityOfLink(int link) => Ask().CapacityOfLink(link);

        public void Dispose() => _source.Dispose();

        private INetworkView Ask()
        {
            if (++Questions == cancelAt)
            {
                _source.Cancel();
            }

            return inner;
        }
    }
}
