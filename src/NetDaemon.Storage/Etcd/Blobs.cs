using System.Buffers;
using Etcdserverpb;
using Google.Protobuf;
using NetDaemon.Storage.V1;

namespace NetDaemon.Storage.Etcd;

/// <summary>
/// Lists of any size, cut into values. A blob has keys of its own, under the revision that it belongs to, and means
/// nothing until a record or an entry names it.
/// </summary>
internal sealed class Blobs(Store store)
{
    /// <summary>Its tag and its length.</summary>
    public const int ItemOverheadBytes = 4;

    /// <param name="fence">What has to hold for each piece. It keeps pieces from following their network's end.</param>
    public async Task<Blob> WriteAsync(string folder, ulong revision, IEnumerable<byte[]> items, Compare fence)
    {
        var blob = new Blob { Id = Values.NewId() };
        var own = FolderOf(folder, revision, blob);
        try
        {
            foreach (var piece in Cut(items))
            {
                var key = Keys.At(own, blob.Pieces++);
                var put = new TxnRequest { Compare = { fence }, Success = { Ops.Put(key, piece) } };
                blob.Bytes += (await store.Committer.CommitAsync(put)).Succeeded
                    ? piece.Items.Sum(item => item.Length)
                    : throw Tenure.Ended();
            }

            return blob;
        }
        catch (Exception error) when (error is not JournalException || error.IsNoSpace())
        {
            // Where etcd itself failed, they go with the first trim or snapshot past their revision.
            await store.Etcd.TryAsync("sweep", store.Etcd.RunAsync(Ops.Delete(own, Keys.End(own))));
            throw;
        }
    }

    public IEnumerable<byte[]> Read(string folder, ulong revision, Blob blob)
    {
        var (own, read, item) = (FolderOf(folder, revision, blob), 0UL, new ArrayBufferWriter<byte>());
        foreach (var pair in store.Etcd.ReadFolder(own).TakeWhile(pair => Keys.NumberIn(own, pair.Key) == read))
        {
            var piece = pair.Open(Piece.Parser);
            read++;
            for (var index = 0; index < piece.Items.Count; index++)
            {
                item.Write(piece.Items[index].Span);
                if (!piece.More || index < piece.Items.Count - 1)
                {
                    yield return item.WrittenSpan.ToArray();
                    item.ResetWrittenCount();
                }
            }
        }

        if (read != blob.Pieces)
        {
            throw Values.Damaged($"{Keys.At(own, read)} is missing");
        }
    }

    private static string FolderOf(string folder, ulong revision, Blob blob) =>
        $"{Keys.At(folder, revision)}/{blob.Id}/";

    private static IEnumerable<Piece> Cut(IEnumerable<byte[]> items)
    {
        var (piece, bytesLeft) = (new Piece(), GroupCommitter.ValueBytes);
        foreach (var item in items)
        {
            ReadOnlyMemory<byte> rest = item;
            do
            {
                var taken = Math.Min(rest.Length, bytesLeft);
                piece.Items.Add(UnsafeByteOperations.UnsafeWrap(rest[..taken]));
                rest = rest[taken..];
                bytesLeft -= taken + ItemOverheadBytes;
                if (bytesLeft <= 0)
                {
                    piece.More = !rest.IsEmpty;
                    yield return piece;
                    (piece, bytesLeft) = (new Piece(), GroupCommitter.ValueBytes);
                }
            }
            while (!rest.IsEmpty);
        }

        if (piece.Items.Count > 0)
        {
            yield return piece;
        }
    }
}
