using NetDaemon.Engine.Trees;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests;

public sealed class PlacementMapTests
{
    [Theory]
    [InlineData(100)]
    [InlineData(2000)]
    [InlineData(100_000)]
    public void It_and_its_forks_hold_what_dictionaries_do(int slots)
    {
        var random = new Random(slots);
        List<(PlacementMap Map, Dictionary<int, SlotPlacement> Plain)> all = [(new PlacementMap(), [])];
        for (var step = 1; step <= 10_000; step++)
        {
            var ((map, plain), node) = (all[random.Next(2) == 0 ? 0 : random.Next(all.Count)], random.Next(slots));
            Assert.Equal(plain.GetValueOrDefault(node), map[node]);
            plain[node] = random.Next(6) switch
            {
                0 => default,
                1 => SlotPlacement.Root,
                2 => SlotPlacement.Waiting((UnattachedReason)random.Next(1, 4)),
                _ => SlotPlacement.Under(random.Next(20), random.Next(-1, 3)),
            };
            map.Replace(node, map[node], plain[node]);
            if (step % 1000 == 200)
            {
                all.Add((map.Fork(), new(plain)));
            }
        }

        Assert.All(all, pair =>
        {
            var held = pair.Plain.Where(one => one.Value.IsHeld).OrderBy(one => one.Key).ToList();
            Assert.Equal(held.Count, pair.Map.Count);
            Assert.Equal(held.Select(one => (one.Key, one.Value)), pair.Map.All().OrderBy(one => one.Node));
            Assert.Equal(
                held.Where(one => one.Value.Parent == 0).Select(one => one.Key), pair.Map.ChildrenOf(0).Order());
        });
    }
}
