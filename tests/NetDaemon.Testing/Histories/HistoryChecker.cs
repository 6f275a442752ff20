using Grpc.Core;
using static NetDaemon.Testing.Promises.Promise;

namespace NetDaemon.Testing.Histories;

/// <summary>Holds a recorded history to each guarantee, and throws with the name of the first that is broken.</summary>
internal static class HistoryChecker
{
    /// <param name="keptRevisions">
    /// How far a subscriber may lag and must still be spared a snapshot. By default the whole history is kept.
    /// </param>
    public static void Check(this RecordedHistory history, ulong keptRevisions = ulong.MaxValue)
    {
        Ordered(history);
        Once(history);
        Gapless(history);
        Resumable(history, keptRevisions);
        Durable(history);
        Whole(history);
        OneContent(history);
        Current(history);
    }

    private static void Ordered(RecordedHistory history)
    {
        foreach (var (before, answer) in Pairs(history.Writers.Select(all => all.FindAll(IsAccepted))))
        {
            Holds(
                answer.Request.Sequence > before.Request.Sequence && answer.Revision > before.Revision,
                nameof(Ordered),
                $"{answer} follows {before}");
        }

        foreach (var (before, seen) in Pairs(history.Subscribers))
        {
            Holds(seen.Revision >= before.Revision, nameof(Ordered), $"{seen} follows {before}");
        }
    }

    private static void Once(RecordedHistory history)
    {
        foreach (var (before, seen) in Pairs(history.Subscribers))
        {
            Holds(seen.Kind != UpdateKind.Delta || seen.Revision > before.Revision, nameof(Once), $"{seen} came twice");
        }

        var revisions = new Dictionary<Stamp, ulong>();
        foreach (var (request, revision) in Applied(history))
        {
            Holds(
                revisions.TryAdd(request, revision) || revisions[request] == revision,
                nameof(Once),
                $"{request} made revisions {revisions[request]} and {revision}");
        }

        // A request meets its own join only where it is judged a second time.
        var again = history.Answers.FirstOrDefault(answer => answer.Rejection == StatusCode.AlreadyExists);
        Holds(again is null, nameof(Once), $"{again} was not known as a duplicate");
        Holds(
            history.Last.Revision <= (ulong)revisions.Count,
            nameof(Once),
            $"{revisions.Count} requests made {history.Last.Revision} revisions");
    }

    private static void Gapless(RecordedHistory history)
    {
        foreach (var (before, seen) in Pairs(history.Subscribers).Where(pair => pair.Next.Kind != UpdateKind.Snapshot))
        {
            var step = seen.Kind == UpdateKind.Delta ? 1UL : 0;
            Holds(
                seen.Previous == before.Revision && seen.Revision == before.Revision + step,
                nameof(Gapless),
                $"{seen} follows {before}");
        }
    }

    private static void Resumable(RecordedHistory history, ulong keptRevisions)
    {
        foreach (var (before, seen) in Pairs(history.Subscribers).Where(pair => pair.Next.Kind == UpdateKind.Snapshot))
        {
            Holds(
                seen.Revision - before.Revision > keptRevisions,
                nameof(Resumable),
                $"a subscriber at revision {before.Revision} got a snapshot of {seen.Revision}");
        }
    }

    private static void Durable(RecordedHistory history)
    {
        var requests = new Dictionary<ulong, Stamp>();
        foreach (var (request, revision) in Applied(history))
        {
            Holds(revision <= history.Last.Revision, nameof(Durable), $"revision {revision}, of {request}, is gone");
            Holds(
                requests.TryAdd(revision, request) || requests[revision] == request,
                nameof(Durable),
                $"revision {revision} was made by {requests[revision]} and by {request}");
        }

        // Each request is valid as long as the earlier ones of its writer stand.
        var rejected = history.Answers.FirstOrDefault(answer => !IsAccepted(answer));
        Holds(rejected is null, nameof(Durable), $"a request before {rejected} is gone");
        var ids = history.Sightings.Select(seen => seen.History).Union(history.Readings.Select(read => read.History));
        Holds(ids.Count() == 1, nameof(Durable), $"the network had the histories {string.Join(" and ", ids)}");
    }

    private static void Whole(RecordedHistory history)
    {
        var sent = history.Answers.ToDictionary(answer => answer.Revision, answer => answer.Events);
        foreach (var seen in history.Sightings)
        {
            Holds(!seen.IsTorn, nameof(Whole), $"{seen} has parts of another update");
            Holds(
                seen.Kind != UpdateKind.Delta || seen.Events == sent.GetValueOrDefault(seen.Revision),
                nameof(Whole),
                $"{seen} has other events than its request");
        }
    }

    private static void OneContent(RecordedHistory history)
    {
        var trees = history.Sightings.Select(seen => (seen.Revision, Digest: seen.Trees));
        var summaries = history.Sightings.Select(seen => (seen.Revision, Digest: seen.Summaries))
            .Concat(history.Readings.Select(read => (read.Revision, Digest: read.Summaries)));
        foreach (var digests in new[] { trees, summaries })
        {
            var revisions = new HashSet<ulong>();
            foreach (var (revision, _) in digests.Distinct())
            {
                Holds(revisions.Add(revision), "One content", $"revision {revision} was seen with different trees");
            }
        }
    }

    /// <summary>A read sees every revision that anyone had been told of when it began.</summary>
    private static void Current(RecordedHistory history)
    {
        var told = new Queue<(long Time, ulong Revision)>(
            history.Answers.Select(answer => (answer.Time, answer.Revision))
                .Concat(history.Sightings.Select(seen => (seen.Time, seen.Revision)))
                .Concat(history.Readings.Select(read => (read.Ended, read.Revision)))
                .Order());
        var known = 0UL;
        foreach (var read in history.Readings.OrderBy(read => read.Started))
        {
            while (told.TryPeek(out var next) && next.Time < read.Started)
            {
                known = Math.Max(known, told.Dequeue().Revision);
            }

            Holds(read.Revision >= known, nameof(Current), $"{read} began after revision {known} was known");
        }
    }

    private static bool IsAccepted(Answer answer) => answer.Rejection == StatusCode.OK;

    private static IEnumerable<(Stamp Request, ulong Revision)> Applied(RecordedHistory history) =>
        history.Answers.Where(IsAccepted).Select(answer => (answer.Request, answer.Revision)).Concat(
            history.Sightings.Where(seen => seen.Kind == UpdateKind.Delta)
                .Select(seen => (seen.Request, seen.Revision)));

    private static IEnumerable<(T Before, T Next)> Pairs<T>(IEnumerable<List<T>> clients) =>
        clients.SelectMany(records => records.Zip(records.Skip(1)));
}
