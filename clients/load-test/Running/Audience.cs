using NetDaemon.LoadTest.Checking;
using NetDaemon.LoadTest.Driving;
using NetDaemon.LoadTest.Reports;
using NetDaemon.LoadTest.Wire;

namespace NetDaemon.LoadTest.Running;

/// <summary>All the watches of a run, and the checks at its end.</summary>
internal sealed class Audience(Plan plan, Rig rig, Peers peers)
{
    private readonly List<Subscriber> _subscribers = [];

    private IEnumerable<Subscriber> Checkers => _subscribers.Where(subscriber => subscriber.Replica is not null);

    /// <summary>Ends when every watch is under way.</summary>
    public Task GatherAsync()
    {
        rig.Meter.Subscribers = plan.Subscribers;
        List<Task> ready = [];
        foreach (var lane in rig.Lanes.Cast<ApplyLane>())
        {
            ready.Add(lane.Opened);
            var timed = Enumerable.Range(0, plan.Subscribers)
                .Select(_ => new Subscriber(lane, new Follower(lane), after: lane.Start));
            foreach (var subscriber in timed.Concat(Enumerable.Range(0, plan.Checkers).Select(_ => NewChecker(lane))))
            {
                _subscribers.Add(subscriber);
                ready.Add(Start(subscriber));
            }

            for (var number = 0; number < plan.IdleWatches; number++)
            {
                var watch = new IdleWatch(lane.Network, $"bench-idle-{number}");
                rig.Keep(ending => watch.WatchAsync(peers.ForStream(), ending));
                ready.Add(watch.Ready);
            }
        }

        return WaitForAsync(ready);
    }

    /// <summary>
    /// Lets the checkers catch up, and ends the rig. Then their trees are audited, and compared with new snapshots.
    /// </summary>
    public async Task<Checks> ConcludeAsync()
    {
        long Progress() => _subscribers.Sum(subscriber => (long)subscriber.Revision);
        await rig.WaitAsync(rig.GuardAsync(CatchUpAsync), "an update", Progress);
        var fresh = rig.Lanes.Cast<ApplyLane>().ToDictionary(lane => lane, NewChecker);
        await WaitForAsync([.. fresh.Values.Select(Start)]);
        await rig.EndAsync();
        foreach (var checker in Checkers)
        {
            var replica = checker.Replica!;
            replica.Audit();
            replica.RequireSame(fresh[checker.Lane].Replica!);
            if (checker.Relapses == 0 && replica.Events != checker.Lane.Events)
            {
                throw Promise.Broken(Promise.Whole, $"{checker.Lane.Events} events went in, {replica.Events} came out");
            }
        }

        // The checkers of one network all see the same, so one of each counts.
        var counted = Checkers.DistinctBy(checker => checker.Lane).Select(checker => checker.Replica!).ToList();
        var events = counted.Sum(replica => replica.Events);
        return new Checks(
            counted.Sum(replica => replica.Revisions),
            counted.Sum(replica => replica.Audits) + fresh.Count,
            _subscribers.Sum(subscriber => subscriber.Relapses))
        {
            MovesPerEvent = events == 0 ? null : (double)counted.Sum(replica => replica.Moves) / events,
        };
    }

    private Subscriber NewChecker(ApplyLane lane) =>
        new(lane, replica: new Replica(new(plan.Scenario.Network) { Name = lane.Network }));

    private Task Start(Subscriber subscriber)
    {
        rig.Keep(ending => subscriber.WatchAsync(peers.ForStream(), ending));
        return subscriber.Ready;
    }

    private Task WaitForAsync(List<Task> ready) =>
        rig.WaitAsync(Task.WhenAll(ready), "a snapshot", () => ready.Count(task => task.IsCompleted));

    private async Task CatchUpAsync(CancellationToken cancellation)
    {
        while (_subscribers.Exists(subscriber => subscriber.Revision < subscriber.Lane.LastRevision))
        {
            await Task.Delay(20, cancellation);
        }
    }
}
