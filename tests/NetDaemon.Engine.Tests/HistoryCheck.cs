using NetDaemon.Engine.Model;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests;

/// <summary>
/// Runs a random history through the promise checker. Beside it run a replica that installs the commits, an engine
/// that keeps being restarted and refused, and previews: all must come to the same trees.
/// </summary>
internal static class HistoryCheck
{
    public static void Run(Network network, RandomEvents events, int requests, string label)
    {
        var main = new CheckedNetwork(network);
        var (replica, restarted) = (new NetworkEngine(network, new Limits()), new NetworkEngine(network, new Limits()));
        for (var step = 0; step < requests; step++)
        {
            var request = events.NextRequest(main.Model);
            try
            {
                var fork = main.Engine.State.Fork(_ => true);
                var described = step % 10 == 0 ? CheckedNetwork.Describe(main.Engine.State) : null;
                CheckPreviews(main.Engine.State, request);
                var commit = main.Apply(request);
                replica.Install(commit);

                restarted = step % 7 == 0 ? CheckedNetwork.Restore(restarted) : restarted;
                Assert.NotNull(
                    restarted.Apply(Make.Request("n", [.. request, Make.Leave("nobody")])).Response.Rejection);
                Assert.Equal(commit.ToString(), restarted.Apply(Make.Request("n", request)).Commit?.ToString());
                if (described is not null)
                {
                    Assert.Equal(described, CheckedNetwork.Describe(fork));
                    Assert.Equal(commit, fork.Transact(request, new Limits()));
                    Assert.Equal(CheckedNetwork.Describe(main.Engine.State), CheckedNetwork.Describe(replica.State));
                    Assert.Null(main.Engine.State.FirstFault());
                    CheckSnapshot(main);
                }
            }
            catch (Exception error)
            {
                throw new InvalidOperationException($"{label}, request {step}: {string.Join(", ", request)}", error);
            }
        }
    }

    /// <summary>A rehearsal must give what a fork does. What it left behind would show in the next commits.</summary>
    private static void CheckPreviews(NetworkState live, List<Event> request)
    {
        var (limits, fork) = (new Limits(), live.Fork(_ => true));
        if (new Preview(live, request[..Math.Min(2, request.Count)], limits) is { RehearsedTrees: > 0 } preview)
        {
            Assert.Equal(fork.Transact([.. request.Take(2)], limits).Trees, preview.Finish(limits, default).Trees);
        }
    }

    private static void CheckSnapshot(CheckedNetwork main)
    {
        var (mirror, rebuilt) = (new Mirror(), new NetworkModel(main.Model.Network));
        var snapshot = StateUpdates.Of(main.Engine.State, WatchFilter.Everything).Select(mirror.Receive).ToList()[^1]!;
        snapshot.Events.ToList().ForEach(rebuilt.Apply);
        Assert.Equal(main.Promises.Mirror.ToString(), mirror.ToString());
        Assert.Equal(main.Model.Nodes.Values, rebuilt.Nodes.Values);
        Assert.Equal(main.Model.Links.Values.Select(Rounded), rebuilt.Links.Values.Select(Rounded));
        Assert.Equal(main.Model.PairCauses.Order(), rebuilt.PairCauses.Order());
    }

    // The model has its own formula for distances on the sphere.
    private static Link Rounded(Link link) =>
        new(link) { Cost = Math.Round(link.Cost, 3), Delay = Math.Round(link.Delay, 3) };
}
