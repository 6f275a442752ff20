using NetDaemon.Engine.Model;
using NetDaemon.Storage.V1;
using NetDaemon.Testing;
using NetDaemon.Testing.Promises;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests.Healing;

/// <summary>
/// An engine on a clock of its own, which mends and reverts as a host would. Every revision goes through the promise
/// checker, and to a replica that can take over.
/// </summary>
internal sealed class HealingNetwork(Network network)
{
    private readonly TreePromises _promises = new(network);
    private NetworkEngine _replica = new(network, new Limits());
    private TimeSpan _now;

    public NetworkEngine Engine { get; private set; } = new(network, new Limits());

    public NetworkModel Model => _promises.Model;

    public Mirror Mirror => _promises.Mirror;

    public static Event Reverting(Event change, uint movesPerMinute = 0)
    {
        change.CreateTree?.Upkeep = new Upkeep { Revert = true, MovesPerMinute = movesPerMinute };
        return change;
    }

    public Commit Apply(params IEnumerable<Event> events)
    {
        Engine.State.Now = _now;
        var request = Make.Request(network.Name, events);
        var (response, commit) = Engine.Apply(request);
        Assert.Null(response.Rejection);
        return Checked(request.Events, commit!);
    }

    /// <summary>Lets time pass, and gives the revisions that mending and reverting made.</summary>
    public List<Commit> Wait(double seconds)
    {
        var (end, commits) = (_now + TimeSpan.FromSeconds(seconds), new List<Commit>());
        for (var looks = 0; NextDue() is { } due && due <= end; looks++)
        {
            Assert.InRange(looks, 0, 500);
            Engine.State.Now = _now = due > _now ? due : _now;
            var outcome = Engine.State.MendDue <= _now ? Engine.Mend(default) : Engine.Revert(default);
            commits.AddRange(outcome.Commit is { } commit ? [Checked([], commit)] : []);
        }

        _now = end;
        return commits;
    }

    public Commit? Tighten(string tree, int mostMoves) =>
        Engine.Tighten(tree, mostMoves, default).Commit is { } commit ? Checked([], commit) : null;

    /// <summary>Runs the next search of a tree's upkeep.</summary>
    public Commit? Improve(string tree, int mostMoves) =>
        Engine.State.UpkeepOf(Engine.State.Trees.Find(tree)!, default).Next(mostMoves, mostMoves, isBusy: false)
            is { } search && search.Run(default) && Engine.State.Adopt(tree, search.Propose(mostMoves), default)
            is { } commit ? Checked([], commit) : null;

    public void Restart() => Engine = CheckedNetwork.Restore(Engine);

    public void FailOver() => (Engine, _replica) = (_replica, CheckedNetwork.Restore(Engine));

    /// <summary>Each tree's attached nodes with their parents and links.</summary>
    public string Shape() => string.Join('\n', Mirror.Trees.OrderBy(tree => tree.Key, StringComparer.Ordinal).Select(
        tree => $"{tree.Key}: " + string.Join(' ', tree.Value.Attached
            .Select(held => $"{held.Node}>{held.Parent}/{held.Link}").Order(StringComparer.Ordinal))));

    public Event[] RestoreAll() =>
    [
        .. Model.Nodes.Values.Where(node => node.Down).Select(node => Make.RestoreNode(node.Id)),
        .. Model.Links.Values.Where(link => link.Down)
            .Select(link => new Event { RestoreLink = new() { Id = link.Id } }),
        .. Model.FailedPairs.Order().Select(pair => Make.RestoreLink(pair.Item1, pair.Item2)),
    ];

    private TimeSpan? NextDue() => new[] { Engine.State.MendDue, Engine.State.RevertDue }.Min();

    private Commit Checked(IList<Event> events, Commit commit)
    {
        _promises.Check(events, commit.Trees);
        _replica.Install(commit);
        foreach (var tree in Engine.State.Trees)
        {
            var detoured = tree.Homes.All.Count(home => Mirror.Trees[tree.Name].IsAttached(home.Node));
            Assert.Equal((uint)detoured, Mirror.Trees[tree.Name].Summary.Detoured);
            var copy = _replica.State.Trees.Find(tree.Name)!;
            Assert.Equal(tree.Homes.Export(""), copy.Homes.Export(""));
            Assert.Equal(tree.InterimHomes.Export(""), copy.InterimHomes.Export(""));
        }

        return commit;
    }
}
