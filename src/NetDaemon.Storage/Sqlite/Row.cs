using System.IO.Hashing;
using System.Text;

namespace NetDaemon.Storage.Sqlite;

/// <summary>
/// Every table has this shape: a history, two numbers, the data, and a checksum, since SQLite has none.
/// </summary>
internal readonly record struct Row(string History, long First, long Second, byte[] Data)
{
    public long Checksum
    {
        get
        {
            var key = XxHash3.HashToUInt64(
                Encoding.UTF8.GetBytes(FormattableString.Invariant($"{History} {First} {Second}")));
            return (long)XxHash3.HashToUInt64(Data, (long)key);
        }
    }

    public void Write(Database database, string statement) =>
        database.Execute(statement, History, First, Second, Data, Checksum);
}
