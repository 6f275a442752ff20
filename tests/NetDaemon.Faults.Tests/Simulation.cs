using Google.Protobuf;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Faults.Tests.Disks;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Publishing;
using NetDaemon.Storage.Sqlite;
using NetDaemon.Storage.V1;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Faults.Tests;

/// <summary>
/// The engine, the journal and recovery, with a seed in place of the threads: it picks each next step, or a crash.
/// A twin that never crashes says what every revision must be.
/// </summary>
internal sealed class Simulation : IDisposable
{
    private const string Id = "history";

    private readonly Random _random;
    private readonly List<ApplyRequest> _requests;
    private readonly List<(Commit Commit, string Contents)> _twin = [];
    private readonly string _empty;
    private readonly List<Commit> _unflushed = [];
    private TemporaryFolder _folder = new();
    private SqliteJournal _journal;
    private NetworkEngine _engine;

    // How many requests were sent, are on disk, and have their answer.
    private int _sent;
    private int _flushed;
    private int _answered;

    public Simulation(int seed, Network network, List<ApplyRequest> requests)
    {
        (_random, _requests, _engine) = (new Random(seed), requests, new NetworkEngine(network, new Limits()));
        var twin = new NetworkEngine(network, new Limits());
        _empty = Contents.Of(twin);
        foreach (var (index, request) in requests.Index())
        {
            (request.Producer, request.Sequence) = ($"p{_random.Next(3)}", (ulong)index + 1);
            _twin.Add((twin.Apply(request.Clone()).Commit!.Clone(), Contents.Of(twin)));
        }

        _journal = new SqliteJournal(_folder.Path);
        Finish(_journal.CreateAsync(new NetworkHeader { Network = network, History = Id }));
    }

    public int Crashes { get; private set; }

    public void Run(int leastCrashes)
    {
        while (_answered < _requests.Count || Crashes < leastCrashes)
        {
            try
            {
                Step(maySnapshot: true);
            }
            catch (CrashException)
            {
                Recover();
            }
        }

        Recover();
    }

    public void Dispose()
    {
        _journal.Dispose();
        _folder.Dispose();
    }

    // The steps take turns, and a snapshot's parts are pulled from inside the journal, so each is waited for.
    private static void Finish(Task step) => step.GetAwaiter().GetResult();

    private void Step(bool maySnapshot)
    {
        Action step = _random.Next(40) switch
        {
            0 => () => throw new CrashException(),
            < 3 when maySnapshot && _flushed > 0 => Snapshot,
            < 5 => () => Finish(_journal.TrimAsync(Id, (ulong)_random.Next(_flushed + 5))),
            < 11 => Flush,
            < 16 => () => _answered = _random.Next(_answered, _flushed + 1),
            _ => Send,
        };
        step();
    }

    private void Send()
    {
        if (_sent < _requests.Count)
        {
            var (response, commit) = _engine.Apply(_requests[_sent++].Clone());
            Assert.Equal((null, (ulong)_sent), (response.Rejection, response.Revision));
            Assert.Equal(_sent <= _flushed, response.Duplicate);
            Assert.Equal(response.Duplicate ? null : _twin[_sent - 1].Commit, commit);
            _unflushed.AddRange(commit is null ? [] : [commit]);
        }
    }

    private void Flush()
    {
        if (_unflushed.Count > 0)
        {
            Finish(_journal.AppendAsync(Id, _unflushed[0].Revision, _unflushed.ConvertAll(each => each.ToByteArray())));
            _flushed += _unflushed.Count;
            _unflushed.Clear();
        }
    }

    private void Snapshot()
    {
        var (revision, parts) = (_engine.State.Revision, _engine.EncodedSnapshot());
        Flush();
        Finish(Task.Run(() => _journal.SaveSnapshotAsync(Id, revision, WithStepsBetween(parts))));
    }

    private IEnumerable<byte[]> WithStepsBetween(IEnumerable<byte[]> parts)
    {
        foreach (var part in parts)
        {
            yield return part;
            for (var steps = _random.Next(10); steps > 0; steps--)
            {
                Step(maySnapshot: false);
            }
        }
    }

    private void Recover()
    {
        var left = new TemporaryFolder();
        Folders.Copy(_folder.Path, left.Path);
        Dispose();
        (_folder, _journal) = (left, new SqliteJournal(left.Path));
        var history = new History(long.MaxValue, new HistoryBudget(long.MaxValue));
        _engine = Recovery.Load(_journal.ReadNetworks().Single(), _journal, history, new Limits()).Engine;

        Assert.Equal(((ulong)_flushed, (ulong)_flushed), (_engine.State.Revision, history.Head));
        Assert.Equal(_flushed == 0 ? _empty : _twin[_flushed - 1].Contents, Contents.Of(_engine));
        _unflushed.Clear();
        (_sent, Crashes) = (_answered, Crashes + 1);
    }

    private sealed class CrashException : Exception;
}
