using Grpc.Core;
using NetDaemon.Testing.Histories;
using NetDaemon.Testing.Promises;

namespace NetDaemon.Faults.Tests;

/// <summary>The checker is only worth what it catches: a sound history is doctored to break each guarantee.</summary>
public sealed class HistoryCheckerTests
{
    private static readonly Dictionary<string, Action<RecordedHistory>> Doctorings = new()
    {
        ["Ordered: two answers change places"] = history => history.Writers[0].Reverse(1, 2),
        ["Ordered: two deltas change places"] = history => history.Subscribers[0].Reverse(1, 2),
        ["Once: a delta is repeated"] = history => history.Subscribers[0].Insert(2, Delta(2)),
        ["Once: a request makes two revisions"] = history =>
            history.Subscribers[0][2] = Delta(3) with { Request = new Stamp("w", 2) },
        ["Once: a revision has no request"] = history => history.Last = Read(at: 100, 5),
        ["Once: a resent request is judged again"] = history =>
            history.Writers[0][3] = Answer(4) with { Rejection = StatusCode.AlreadyExists },
        ["Gapless: a delta is left out"] = history => history.Subscribers[0].RemoveAt(2),
        ["Gapless: a gap is papered over"] = history =>
            history.Subscribers[0] = [Snapshot(1), Delta(3) with { Previous = 1 }],
        ["Gapless: a heartbeat skips a revision"] = history =>
            history.Subscribers[0][3] = Delta(4) with { Kind = UpdateKind.Heartbeat },
        ["Resumable: a cursor gets a snapshot"] = history => history.Subscribers[0] = [Snapshot(1), Snapshot(4)],
        ["Durable: the last revision is gone"] = history => history.Last = Read(at: 100, 3),
        ["Durable: a revision is given away again"] = history =>
            history.Writers.Add([Answer(4) with { Request = new Stamp("other", 1) }]),
        ["Durable: a request misses an earlier one"] = history =>
            history.Writers[0].Add(Answer(5) with { Rejection = StatusCode.NotFound }),
        ["Durable: the network starts afresh"] = history => history.Last = history.Last with { History = "new" },
        ["Whole: an event is missing"] = history => history.Subscribers[0][1] = Delta(2) with { Events = 0 },
        ["Whole: parts are mixed"] = history => history.Subscribers[0][1] = Delta(2) with { IsTorn = true },
        ["One content: a snapshot differs from the deltas"] = history =>
            history.Subscribers[1][0] = Snapshot(4) with { Trees = 0 },
        ["One content: a read differs from the deltas"] = history =>
            history.Readers[0][0] = Read(at: 25, 2) with { Summaries = 0 },
        ["Current: a read misses an answered write"] = history => history.Readers[0][0] = Read(at: 31, 2),
        ["Current: a read goes back"] = history => history.Readers.Add([Read(at: 22, 3)]),
    };

    public static TheoryData<string> Cases => [.. Doctorings.Keys];

    [Fact]
    public void A_sound_history_passes() => Assert.Null(Record.Exception(() => Sound().Check()));

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_doctored_history_fails_by_the_name_of_its_guarantee(string doctoring)
    {
        var history = Sound();
        Doctorings[doctoring](history);

        var broken = Assert.Throws<BrokenPromiseException>(() => history.Check());

        Assert.Equal(doctoring.Split(':')[0], broken.Message.Split(':')[0]);
    }

    [Fact]
    public void A_snapshot_is_in_order_only_beyond_the_kept_history()
    {
        var history = Sound();
        history.Subscribers[0] = [Snapshot(1), Snapshot(4)];

        history.Check(keptRevisions: 2);
        Assert.Throws<BrokenPromiseException>(() => history.Check(keptRevisions: 3));
    }

    private static RecordedHistory Sound() => new("n")
    {
        Writers = [[Answer(1), Answer(2), Answer(3), Answer(4)]],
        Subscribers = [[Snapshot(1), Delta(2), Delta(3), Delta(4)], [Snapshot(4)]],
        Readers = [[Read(at: 25, 2)]],
        Last = Read(at: 100, 4),
    };

    // Revision r is answered at the time 10 r, and all its digests are r.
    private static Answer Answer(uint revision) =>
        new(10 * revision, new Stamp("w", revision), revision, (int)revision);

    private static Sighting Delta(uint revision) =>
        new((10 * revision) + 5, UpdateKind.Delta, revision, revision - 1, (int)revision, (int)revision)
        {
            Request = new Stamp("w", revision),
            Events = (int)revision,
        };

    private static Sighting Snapshot(uint revision) =>
        Delta(revision) with { Kind = UpdateKind.Snapshot, Previous = 0 };

    private static Reading Read(long at, uint revision) => new(at, at + 1, "", revision, (int)revision);
}
