using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Demo;

/// <summary>An invented backbone between real cities, whose links and routers keep failing and coming back.</summary>
internal sealed class Europe : LiveExample
{
    private static readonly City[] Cities =
    [
        new("Frankfurt", 8.7, 50.1), new("Paris", 2.4, 48.9), new("Vienna", 16.4, 48.2), new("London", -0.1, 51.5),
        new("Amsterdam", 4.9, 52.4), new("Brussels", 4.4, 50.8), new("Dublin", -6.3, 53.3), new("Lyon", 4.8, 45.8),
        new("Manchester", -2.2, 53.5), new("Edinburgh", -3.2, 56.0), new("Lisbon", -9.1, 38.7), new("Rome", 12.5, 41.9),
        new("Porto", -8.6, 41.1), new("Madrid", -3.7, 40.4), new("Seville", -6.0, 37.4), new("Bilbao", -2.9, 43.3),
        new("Barcelona", 2.2, 41.4), new("Bordeaux", -0.6, 44.8), new("Marseille", 5.4, 43.3), new("Milan", 9.2, 45.5),
        new("Zurich", 8.5, 47.4), new("Munich", 11.6, 48.1), new("Palermo", 13.4, 38.1), new("Hamburg", 10.0, 53.6),
        new("Berlin", 13.4, 52.5), new("Prague", 14.4, 50.1), new("Copenhagen", 12.6, 55.7), new("Oslo", 10.8, 59.9),
        new("Stockholm", 18.1, 59.3), new("Helsinki", 24.9, 60.2), new("Riga", 24.1, 56.9), new("Vilnius", 25.3, 54.7),
        new("Warsaw", 21.0, 52.2), new("Gdansk", 18.6, 54.4), new("Krakow", 19.9, 50.1), new("Budapest", 19.0, 47.5),
        new("Zagreb", 16.0, 45.8), new("Belgrade", 20.5, 44.8), new("Bucharest", 26.1, 44.4), new("Sofia", 23.3, 42.7),
        new("Athens", 23.7, 38.0), new("Istanbul", 29.0, 41.0), new("Tirana", 19.8, 41.3), new("Kyiv", 30.5, 50.5),
    ];

    private static readonly string[] Viewers = ["Lisbon", "Dublin", "Oslo", "Helsinki", "Rome", "Athens", "Kyiv"];

    // Two cities are linked unless a third lies in the circle between them.
    private readonly NodePair[] _links =
    [
        .. from a in Cities
           from b in Cities.TakeWhile(city => city != a)
           where Cities.All(third => a.SquareTo(third) + b.SquareTo(third) >= a.SquareTo(b))
           select new NodePair { A = b.Name, B = a.Name },
    ];

    public static IEnumerable<string> Routers => Cities.Select(city => city.Name);

    public override Network Network { get; } = new() { Name = "europe", Geometry = Geometry.Sphere };

    public override IEnumerable<Event> Start() =>
    [
        .. Cities.Select(city => Join(city.Name, city.Longitude, city.Latitude, Dice.Next(1, 4))),
        .. _links.Select(ends => new Link { A = ends.A, B = ends.B, Capacity = Any([10, 40, 100]) })
            .Select(link => new Event { AddLink = link }),
        Capacitated("uplinks", 18, "Paris", "Vienna"),
        Healing(new() { Name = "video", Bottleneck = new() { Source = "Paris", Receivers = { Viewers } } }),
    ];

    protected override Event Invent() => Dice.Next(5) == 0
        ? FailForAWhile(new NodeSelector { Id = Any(Cities[3..]).Name })
        : FailForAWhile(new LinkSelector { Ends = Any(_links) });

    private sealed record City(string Name, double Longitude, double Latitude)
    {
        // At these latitudes, a degree of longitude is about two thirds of one of latitude.
        public double SquareTo(City other) =>
            Math.Pow((Longitude - other.Longitude) * 2 / 3, 2) + Math.Pow(Latitude - other.Latitude, 2);
    }
}
