using System.Buffers;
using System.Buffers.Binary;
using System.Threading.Channels;
using NetDaemon.Storage.Sqlite;

namespace NetDaemon.Benchmarks.Comparison.Floor;

/// <summary>
/// Appends requests to a database that is opened as the daemon's is. All that waits shares one row and one flush.
/// </summary>
internal sealed class FloorJournal
{
    private readonly object _gate = new();
    private readonly Channel<long> _durable = Channel.CreateUnbounded<long>(new() { SingleReader = true });
    private ArrayBufferWriter<byte> _waiting = new();
    private long _count;

    public FloorJournal(DataFolder folder)
    {
        var database = folder.Open()!;
        database.Execute("CREATE TABLE requests (last INTEGER PRIMARY KEY, data BLOB NOT NULL)");
        new Thread(() => Write(database)) { IsBackground = true }.Start();
    }

    /// <summary>After each flush, how many requests are on disk.</summary>
    public ChannelReader<long> Durable => _durable.Reader;

    public void Append(ReadOnlySequence<byte> request)
    {
        var length = (int)request.Length;
        lock (_gate)
        {
            if (_waiting.WrittenCount == 0)
            {
                Monitor.Pulse(_gate);
            }

            var room = _waiting.GetSpan(sizeof(int) + length);
            BinaryPrimitives.WriteInt32LittleEndian(room, length);
            request.CopyTo(room[sizeof(int)..]);
            _waiting.Advance(sizeof(int) + length);
            _count++;
        }
    }

    private void Write(Database database)
    {
        for (var group = new ArrayBufferWriter<byte>(); ; group.ResetWrittenCount())
        {
            long count;
            lock (_gate)
            {
                while (_waiting.WrittenCount == 0)
                {
                    Monitor.Wait(_gate);
                }

                (group, _waiting, count) = (_waiting, group, _count);
            }

            database.Execute("INSERT INTO requests VALUES ($1, $2)", count, group.WrittenSpan.ToArray());
            _durable.Writer.TryWrite(count);
        }
    }
}
