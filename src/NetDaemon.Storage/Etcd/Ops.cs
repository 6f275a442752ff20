using Etcdserverpb;
using Google.Protobuf;
using Mvccpb;

namespace NetDaemon.Storage.Etcd;

/// <summary>Short ways to write the parts of a transaction.</summary>
internal static class Ops
{
    public static ByteString Text(string text) => ByteString.CopyFromUtf8(text);

    public static RequestOp Put(string key, ByteString value, long lease = 0) =>
        new() { RequestPut = new PutRequest { Key = Text(key), Value = value, Lease = lease } };

    public static RequestOp Put(string key, IMessage value, long lease = 0) => Put(key, Values.Seal(value), lease);

    /// <summary>One key, or those from it up to an end.</summary>
    public static RequestOp Get(string key, string end = "", int limit = 0, long revision = 0) => new()
    {
        RequestRange = new RangeRequest { Key = Text(key), RangeEnd = Text(end), Limit = limit, Revision = revision },
    };

    public static RequestOp Delete(string key, string end = "") =>
        new() { RequestDeleteRange = new DeleteRangeRequest { Key = Text(key), RangeEnd = Text(end) } };

    public static Compare Holds(string key, ByteString value) =>
        new() { Key = Text(key), Target = Compare.Types.CompareTarget.Value, Value = value };

    public static Compare Holds(string key, IMessage value) => Holds(key, Values.Seal(value));

    /// <summary>It was last put at this revision of etcd; 0 for a key that is absent.</summary>
    public static Compare WasPutAt(string key, long revision) =>
        new() { Key = Text(key), Target = Compare.Types.CompareTarget.Mod, ModRevision = revision };

    /// <summary>For one key, or those from it up to an end.</summary>
    public static Compare NoneWasPutAfter(string key, string end, long revision) => new()
    {
        Key = Text(key),
        RangeEnd = Text(end),
        Target = Compare.Types.CompareTarget.Mod,
        Result = Compare.Types.CompareResult.Less,
        ModRevision = revision + 1,
    };

    public static Compare Absent(string key) => WasPutAt(key, 0);

    /// <summary>What the operation at an index found, where it asked for one key.</summary>
    public static KeyValue? Found(this TxnResponse response, int index = 0) =>
        response.Responses[index].ResponseRange.Kvs.FirstOrDefault();

    public static Task<TxnResponse> RunAsync(this EtcdClient etcd, params RequestOp[] operations) =>
        etcd.TxnAsync(new TxnRequest { Success = { operations } });

    /// <summary>For the journal's readers, which block a thread of their own.</summary>
    public static T Await<T>(this Task<T> task) => task.GetAwaiter().GetResult();
}
