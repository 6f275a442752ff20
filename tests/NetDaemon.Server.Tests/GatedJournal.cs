using System.Threading.Channels;
using NetDaemon.Storage;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Tests;

/// <summary>An append that waits for the test to let it through, or to fail it.</summary>
internal sealed record HeldAppend(int Commits, TaskCompletionSource Verdict);

/// <summary>A real journal whose appends a test can hold up and fail.</summary>
internal sealed class GatedJournal(IJournal inner) : IJournal
{
    private readonly Channel<HeldAppend> _held = Channel.CreateUnbounded<HeldAppend>();

    public bool IsHolding { get; set; }

    public TaskCompletionSource Trimmed { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public ValueTask<HeldAppend> NextAppendAsync() => _held.Reader.ReadAsync();

    public async Task AppendAsync(string history, ulong firstRevision, IReadOnlyList<byte[]> commits)
    {
        if (IsHolding)
        {
            var held = new HeldAppend(
                commits.Count, new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
            _held.Writer.TryWrite(held);
            await held.Verdict.Task;
        }

        await inner.AppendAsync(history, firstRevision, commits);
    }

    public async Task TrimAsync(string history, ulong throughRevision)
    {
        await inner.TrimAsync(history, throughRevision);
        if (throughRevision > 0)
        {
            Trimmed.TrySetResult();
        }
    }

    public int FormatVersion => inner.FormatVersion;

    public Task RaiseFormatAsync(int version) => inner.RaiseFormatAsync(version);

    public IReadOnlyList<StoredNetwork> ReadNetworks() => inner.ReadNetworks();

    public IEnumerable<byte[]> ReadSnapshot(StoredNetwork network) => inner.ReadSnapshot(network);

    public IEnumerable<(ulong Revision, byte[] Commit)> ReadCommits(string history, ulong after = 0) =>
        inner.ReadCommits(history, after);

    public Task CreateAsync(NetworkHeader header) => inner.CreateAsync(header);

    public Task DeleteAsync(string history) => inner.DeleteAsync(history);

    public Task<long> SaveSnapshotAsync(string history, ulong revision, IEnumerable<byte[]> parts) =>
        inner.SaveSnapshotAsync(history, revision, parts);

    public Task<long> ReplaceAsync(string history, ulong revision, IEnumerable<byte[]> parts) =>
        inner.ReplaceAsync(history, revision, parts);

    public void Dispose() => inner.Dispose();
}
