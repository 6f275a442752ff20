using NetDaemon.Engine.Routes;
using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Engine.Tests.Routes.Sample;

namespace NetDaemon.Engine.Tests.Routes;

public class RouteAnswerTests
{
    private readonly Sample _sample = new();

    [Fact]
    public void Each_target_has_an_answer_in_its_place()
    {
        _sample.Apply(Make.FailNode("a"));
        var request = Best(By("cost"), By("capacity", Aggregate.Min));
        request.Sources.Add("a");
        request.Targets.Add(["x", "s", "a", "t"]);

        var response = _sample.Ask(request);

        Assert.Equal(2ul, response.Revision);
        Assert.Equal(
            ["s t: 6 Infinity", "none", "s: 0 Infinity", "none", "s t: 6 Infinity"], response.Routes.Select(Show));
        Assert.Equal(["s~t"], response.Routes[0].Path.Links);
    }

    [Fact]
    public void A_directed_link_leads_one_way()
    {
        var back = new BestPathRequest { Sources = { "t" }, Targets = { "s" }, Criteria = { By("hops"), By("delay") } };

        Assert.Equal("s t: 1 3", Show(_sample.Ask(Best(By("hops"), By("loss"))).Routes.Single()));
        Assert.Equal("t b s: 2 4", Show(_sample.Ask(back).Routes.Single()));
    }

    [Fact]
    public void A_map_keeps_its_revision_and_tells_filters_apart()
    {
        var map = _sample.Map;
        _sample.Apply(Make.Leave("a"));

        Assert.Equal("s a t: 2", Cheapest(null));
        Assert.Equal("s t: 6", Cheapest(new LinkFilter { MinCapacity = 100 }));
        Assert.Equal("s a t: 2", Cheapest(new LinkFilter { ExcludeTags = { "fibre" } }));
        Assert.Equal("s t: 6", Cheapest(new LinkFilter { ExcludeTags = { "radio" } }));
        Assert.Same(map.Graph(new LinkFilter { MinCapacity = 100 }), map.Graph(new LinkFilter { MinCapacity = 100 }));

        string Cheapest(LinkFilter? filter)
        {
            var request = Best(By("cost"));
            request.Filter = filter;
            return Show(BestPathQuery.Answer(request, map, new RouteLimits(), CancellationToken.None).Routes.Single());
        }
    }

    [Fact]
    public void A_bound_on_the_delay_cuts_the_front()
    {
        var bounded = Front(new Window { Criterion = 1, Max = 12 });

        Assert.Equal(["s a t: 2 20", "s t: 6 12", "s b t: 10 4"], _sample.Ask(Front()).Routes.Select(Show));
        Assert.Equal(["s t: 6 12", "s b t: 10 4"], _sample.Ask(bounded).Routes.Select(Show));
        bounded.FirstOnly = true;
        Assert.Equal(["s t: 6 12"], _sample.Ask(bounded).Routes.Select(Show));
        Assert.Empty(_sample.Ask(Front(new Window { Criterion = 1, Max = 3 })).Routes);
    }

    [Fact]
    public void A_wait_repeats_its_node_with_an_empty_link()
    {
        _sample.Apply(Make.FailNode("a"), Make.FailLink("s", "t"));
        var request = Front(new Window { Node = "b", Criterion = 1, Min = 7 }, new Window { Node = "a", Max = 0 });
        request.Waits.Add([new Wait { Node = "a", Values = { 0, 1 } }, new Wait { Node = "b", Values = { 0, 2.5 } }]);

        var route = _sample.Ask(request).Routes.Single();

        Assert.Equal("s b b b t: 10 9", Show(route));
        Assert.Equal(["s~b", "", "", "b~t"], route.Path.Links);
    }

    [Fact]
    public void A_link_counts_towards_the_first_term_whose_tag_it_has()
    {
        var radio = new CostTerm { Tag = "radio", Exponent = 2 };
        var fibre = new CostTerm { Tag = "fibre", Coefficient = 3 };
        var byMaximum = Priced(radio, fibre);
        byMaximum.Aggregate = Aggregate.Max;

        Assert.Equal(("s b t: 2 2", 10), Answer(Priced(radio, fibre)));
        Assert.Equal(("s b t: 4 0", 12), Answer(Priced(fibre, radio)));
        Assert.Equal(("s b t: 2 2", 6), Answer(byMaximum));
        Assert.Equal(("s a t: 20", 400), Answer(Priced(radio)));
        Assert.Null(_sample.Ask(Priced(new CostTerm { Tag = "copper" })).Route);

        (string, double) Answer(NonlinearPathRequest request) =>
            _sample.Ask(request) is var response ? (Show(response.Route), response.Cost) : default;
    }

    [Theory]
    [InlineData("s b", "a b t a", OrderedRouteMode.Serve, 3, "0 1 0 0")]
    [InlineData("x s", "a t", OrderedRouteMode.Unspecified, 2, "1 1")]
    [InlineData("s", "", OrderedRouteMode.Serve, 0, "")]
    [InlineData("s", "a x", OrderedRouteMode.Serve, double.PositiveInfinity, "")]
    [InlineData("x", "x", OrderedRouteMode.Serve, double.PositiveInfinity, "")]
    [InlineData("t s", "s b t a", OrderedRouteMode.Cover, 6, "1 1 0 0")]
    [InlineData("s x", "s x", OrderedRouteMode.Cover, double.PositiveInfinity, "")]
    public void Packets_visit_the_stops_that_are_up(
        string starts, string stops, OrderedRouteMode mode, double cost, string packets)
    {
        _sample.Apply(Make.FailNode("x"));

        var response = _sample.Ask(Ordered(starts, stops, mode));

        Assert.Equal((cost, packets), (response.Cost, string.Join(' ', response.Packets)));
    }

    [Fact]
    public void Ends_that_are_all_down_have_no_path()
    {
        _sample.Apply(Make.FailNode("t"));

        Assert.Equal("none", Show(_sample.Ask(Best(By("cost"))).Routes.Single()));
        Assert.Empty(_sample.Ask(Front(new Window { Min = 1 })).Routes);
        Assert.Null(_sample.Ask(Priced(new CostTerm { Tag = "radio" })).Route);
    }
}
