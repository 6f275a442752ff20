using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Benchmarks.Capacitated;

/// <summary>A mesh of uniform points with a capacitated tree in the engine, under seeded joins and leaves.</summary>
internal sealed class Churn
{
    private readonly NetworkState _state = new NetworkEngine(new Network { Mesh = true }, Limits.None).State;
    private readonly List<string> _present = [];
    private readonly Random _random;
    private readonly int _capacity;
    private int _joined;

    /// <summary>As in the paper, demands are 1 below a capacity of 100, and from 1 to 100 otherwise.</summary>
    public Churn(int nodes, int capacity, int budget, int seed, Constraints? constraints = null)
    {
        (_random, _capacity) = (new Random(seed), capacity);
        var create = Make.Capacitated("t", capacity, "0");
        create.CreateTree.Capacitated.MoveBudget = (uint)budget;
        create.CreateTree.Capacitated.Constraints = constraints;
        _state.Transact([.. Enumerable.Range(0, nodes + 1).Select(_ => NextJoin()), create], Limits.None);
    }

    public double Cost => _state.Trees.Find("t")!.Summary.Cost;

    public double FreshCost =>
        _state.Fork(_ => false).Compute(Make.Capacitated("t", _capacity, "0").CreateTree, Limits.None, default)
            .Summary.Cost;

    public uint Waiting => _state.Trees.Find("t")!.Summary.Unattached;

    public int Moves { get; private set; }

    public void Join() => Apply(NextJoin());

    public void JoinAndLeave(int events)
    {
        for (var pair = 0; pair < events / 2; pair++)
        {
            Join();
            var place = _random.Next(1, _present.Count);
            Apply(Make.Leave(_present[place]));
            _present[place] = _present[^1];
            _present.RemoveAt(_present.Count - 1);
        }
    }

    private Event NextJoin()
    {
        _present.Add($"{_joined++}");
        return Make.Join(
            _present[^1],
            _random.NextDouble() * 100,
            _random.NextDouble() * 100,
            _capacity < 100 ? 1 : _random.Next(1, 101));
    }

    private void Apply(Event change) => Moves += _state.Transact([change], Limits.None).Trees
        .SelectMany(delta => delta.Changes)
        .Count(moved => moved is { Parent.Length: > 0, PreviousParent.Length: > 0 });
}
