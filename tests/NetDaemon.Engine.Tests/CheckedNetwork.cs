using NetDaemon.Engine.Model;
using NetDaemon.Engine.Restoring;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Storage.V1;
using NetDaemon.Testing;
using NetDaemon.Testing.Promises;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests;

/// <summary>An engine whose every accepted request goes through the checker of all tree promises.</summary>
internal sealed class CheckedNetwork(Network network, Limits? limits = null)
{
    public NetworkEngine Engine { get; } = new(network, limits ?? new Limits());

    public TreePromises Promises { get; } = new(network);

    public NetworkModel Model => Promises.Model;

    public static CheckedNetwork Mesh() => new(new Network { Name = "n", Mesh = true });

    public static CheckedNetwork Declared() => new(new Network { Name = "n" });

    /// <summary>Everything that a subscriber can learn of a network.</summary>
    public static string Describe(NetworkState state) =>
        string.Join('\n', StateUpdates.Of(state.Fork(_ => true), WatchFilter.Everything));

    /// <summary>A new engine, from the bytes of another's snapshot.</summary>
    public static NetworkEngine Restore(NetworkEngine engine)
    {
        var restored = new NetworkEngine(engine.State.Topology.Network, new Limits(), engine.State.Revision);
        foreach (var part in engine.EncodedSnapshot())
        {
            restored.Install(new DecodedPart(part, restored.State.Topology));
        }

        return restored;
    }

    public TreeMirror Tree(string name) => Promises.Mirror.Trees[name];

    public Outcome Try(params IEnumerable<Event> events)
    {
        var request = Make.Request(network.Name, events);
        var outcome = Engine.Apply(request);
        if (outcome.Commit is { } commit)
        {
            Promises.Check(request.Events, commit.Trees);
        }

        return outcome;
    }

    public Commit Apply(params IEnumerable<Event> events)
    {
        var outcome = Try(events);
        Assert.Null(outcome.Response.Rejection);
        return outcome.Commit!;
    }
}
