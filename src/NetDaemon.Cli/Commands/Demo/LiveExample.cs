using NetDaemon.Cli.Kinds;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Demo;

/// <summary>A network for `demo --web`, to which something happens at every step, for ever.</summary>
internal abstract class LiveExample
{
    private readonly PriorityQueue<Event, int> _repairs = new();
    private int _step;

    public abstract Network Network { get; }

    protected Random Dice { get; } = new(7);

    public abstract IEnumerable<Event> Start();

    public Event Next()
    {
        _step++;
        return _repairs.TryPeek(out _, out var due) && due <= _step ? _repairs.Dequeue() : Invent();
    }

    protected static Event Healing(TreeSpec spec) =>
        new() { CreateTree = new(spec) { Upkeep = UpkeepOptions.HealingAfter(seconds: 3) } };

    protected static Event Capacitated(string name, double capacity, params string[] roots) =>
        Healing(new() { Name = name, Capacitated = new() { Roots = { roots }, Capacity = capacity } });

    protected static Event Join(string id, double x, double y, double demand) =>
        new() { Join = new() { Node = new() { Id = id, Position = new() { X = x, Y = y }, Demand = demand } } };

    protected abstract Event Invent();

    protected T Any<T>(IReadOnlyList<T> items) => items[Dice.Next(items.Count)];

    protected Event FailForAWhile(NodeSelector node) => Undone(new() { FailNode = node }, new() { RestoreNode = node });

    protected Event FailForAWhile(LinkSelector link) => Undone(new() { FailLink = link }, new() { RestoreLink = link });

    private Event Undone(Event change, Event repair)
    {
        _repairs.Enqueue(repair, _step + Dice.Next(4, 12));
        return change;
    }
}
