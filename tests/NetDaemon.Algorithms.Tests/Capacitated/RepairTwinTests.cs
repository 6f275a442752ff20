using NetDaemon.Algorithms.Capacitated;
using NetDaemon.Algorithms.Capacitated.Constraints;
using NetDaemon.Algorithms.Numerics;
using NetDaemon.Testing.Capacitated;

namespace NetDaemon.Algorithms.Tests.Capacitated;

public sealed class RepairTwinTests
{
    [Theory]
    [MemberData(nameof(Layouts.All), MemberType = typeof(Layouts))]
    public void The_repair_picks_the_parents_of_its_naive_twin(string shape)
    {
        var (turned, split, leftWaiting) = (0, 0, 0);
        for (var seed = 0; seed < (shape == "declared" ? 72 : 12); seed++)
        {
            var layout = new Layouts(shape, seed);
            var (network, limitsLinks) = (Fill(layout), seed % 4 >= 2);
            var capacity = (5 + (seed % 3 * 6)) * Millionths.One;
            var constraints = new ConstraintSet(capacity, limitsLinks ? [new LinkCapacity()] : []);
            var tree = network.Build(new Rules(constraints, ScanLimit: seed % 12 < 6 ? 0 : int.MaxValue));
            for (var step = 0; step < 10; step++)
            {
                var uplinks = NaiveTree.Like(tree, network).Uplinks;
                var twin = new NaiveRepair(network, capacity, limitsLinks, uplinks);
                var wakes = Disturb(layout, tree, twin, [.. uplinks.Keys]);
                twin.Run();

                // The twin has no order in which to wake nodes, but it knows that none with a place may wait.
                var woken = wakes ? network.Nodes.Except(uplinks.Keys).ToList() : [];
                var actual = NaiveTree.Like(tree, network).Uplinks;
                Assert.Equal(uplinks, actual.Where(uplink => !woken.Contains(uplink.Key)).ToDictionary());
                tree.Mender.Mend();
                var after = new NaiveRepair(network, capacity, limitsLinks, NaiveTree.Like(tree, network).Uplinks);
                Assert.DoesNotContain(tree.Waiting.Eligible, after.HasPlace);
                (turned, split, leftWaiting) =
                    (turned + twin.Turned, split + twin.Split, leftWaiting + twin.LeftWaiting);
            }
        }

        Assert.True(shape != "declared" || Math.Min(turned, Math.Min(split, leftWaiting)) >= 10);
    }

    /// <summary>Few nodes have a link to a root, so that fragments have to split, and some find no place.</summary>
    private static PlainNetwork Fill(Layouts layout)
    {
        while (layout.Network.NodeLimit < 45)
        {
            layout.Add(oneInLinkedToRoot: 8);
        }

        for (var link = 0; link < layout.Network.LinkCount; link++)
        {
            layout.Network.LinkCapacities[link] = layout.Random.Next(1, 16) * Millionths.One;
        }

        return layout.Network;
    }

    /// <summary>Makes one request in both trees, and repairs the real one; true where that also woke nodes.</summary>
    private static bool Disturb(Layouts layout, LiveTree tree, NaiveRepair twin, int[] members)
    {
        var (network, random) = (layout.Network, layout.Random);
        random.Shuffle(members);
        if (members is [var grown, ..] && random.Next(3) == 0)
        {
            network.SetDemand(grown, 5);
            tree.Mender.NodeChanged(grown, moved: false);
            twin.ShedAbove(grown);
            tree.Mender.Mend();
            return true;
        }

        foreach (var node in members.Take(random.Next(1, 4)))
        {
            if (tree.Clusters.Forest.UplinkOf(node) is { Link: >= 0 } uplink && random.Next(2) == 0)
            {
                network.RemoveLink(node, uplink);
                tree.Mender.LinkChanged(node, uplink.To);
                twin.Cut(node);
            }
            else
            {
                network.Leave(node);
                tree.Mender.NodeChanged(node, moved: false);
                twin.Remove(node);
            }
        }

        tree.Repair.Run();
        return false;
    }
}
