using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Demo;

/// <summary>A mesh of homes around two hubs. Homes come and go, which leaves Optimize something to mend.</summary>
internal sealed class Town : LiveExample
{
    private const int Homes = 180;
    private const double Elbowroom = 4.5;

    private readonly List<Node> _homes = [];
    private int _built;

    public override Network Network { get; } = new() { Name = "town", Mesh = true };

    public override IEnumerable<Event> Start() =>
    [
        Join("west-hub", -26, 6, 0),
        Join("east-hub", 26, -6, 0),
        .. Enumerable.Range(0, Homes - 20).Select(_ => Build()),
        Capacitated("feeders", 16, "west-hub", "east-hub"),
        .. Enumerable.Range(0, 20).Select(_ => Build()),
    ];

    protected override Event Invent()
    {
        var home = Any(_homes);
        if (Dice.Next(4) == 0)
        {
            return FailForAWhile(new NodeSelector { Id = home.Id });
        }

        if (_homes.Count < Homes + Dice.Next(-8, 8))
        {
            return Build();
        }

        _homes.Remove(home);
        return new Event { Leave = new() { Id = home.Id } };
    }

    private Event Build()
    {
        while (true)
        {
            var (angle, reach) = (Dice.NextDouble() * Math.Tau, Math.Sqrt(Dice.NextDouble()));
            var (x, y) = (Math.Round(56 * reach * Math.Cos(angle), 1), Math.Round(46 * reach * Math.Sin(angle), 1));
            if (_homes.All(home => double.Hypot(home.Position.X - x, home.Position.Y - y) > Elbowroom))
            {
                var join = Join($"home-{++_built}", x, y, 1);
                _homes.Add(join.Join.Node);
                return join;
            }
        }
    }
}
