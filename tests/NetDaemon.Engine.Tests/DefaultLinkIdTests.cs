using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Engine.Tests;

public sealed class DefaultLinkIdTests
{
    [Fact]
    public void A_link_gets_the_first_free_id_through_removals_and_rejections()
    {
        var (engine, random, taken) = (new NetworkEngine(new(), new()), new Random(1), new HashSet<string>());
        engine.Apply(Request("n", Join("a"), Join("b")));
        for (var step = 0; step < 1000; step++)
        {
            switch (random.Next(6))
            {
                case 0 when taken.Count > 0:
                    var removed = taken.ElementAt(random.Next(taken.Count));
                    engine.Apply(Request("n", new Event { RemoveLink = new() { Id = removed } }));
                    taken.Remove(removed);
                    break;
                case 1:
                    engine.Apply(Request("n", AddLink("a", "b"), AddLink("a", "b"), Leave("unknown")));
                    break;
                default:
                    engine.Apply(Request("n", AddLink("a", "b")));
                    taken.Add(Enumerable.Range(2, 1000).Select(n => $"a~b~{n}").Prepend("a~b").Except(taken).First());
                    break;
            }

            var links = engine.State.Topology.Links;
            Assert.True(taken.SetEquals(links.InOrder().Select(slot => links[slot].Id)), $"Step {step}");
        }
    }
}
