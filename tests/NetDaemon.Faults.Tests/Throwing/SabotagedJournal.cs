using NetDaemon.Storage;
using NetDaemon.Storage.V1;

namespace NetDaemon.Faults.Tests.Throwing;

/// <summary>A real journal that may throw before, during and after each of its steps.</summary>
internal sealed class SabotagedJournal(IJournal inner, Saboteur saboteur) : IJournal
{
    public int FormatVersion => inner.FormatVersion;

    public Task RaiseFormatAsync(int version) => inner.RaiseFormatAsync(version);

    public IReadOnlyList<StoredNetwork> ReadNetworks() => [.. saboteur.Among("listing", 20, inner.ReadNetworks())];

    public IEnumerable<byte[]> ReadSnapshot(StoredNetwork network) =>
        saboteur.Among("reading a snapshot", 20, inner.ReadSnapshot(network));

    public IEnumerable<(ulong Revision, byte[] Commit)> ReadCommits(string history, ulong after = 0) =>
        saboteur.Among("reading commits", 600, inner.ReadCommits(history, after));

    public Task CreateAsync(NetworkHeader header) => AroundAsync("creating", 3, () => inner.CreateAsync(header));

    public Task DeleteAsync(string history) => inner.DeleteAsync(history);

    public Task AppendAsync(string history, ulong firstRevision, IReadOnlyList<byte[]> commits) =>
        AroundAsync("appending", 20, () => inner.AppendAsync(history, firstRevision, commits));

    public Task<long> SaveSnapshotAsync(string history, ulong revision, IEnumerable<byte[]> parts) =>
        SaveAsync("saving", parts, sabotaged => inner.SaveSnapshotAsync(history, revision, sabotaged));

    public Task<long> ReplaceAsync(string history, ulong revision, IEnumerable<byte[]> parts) =>
        SaveAsync("replacing", parts, sabotaged => inner.ReplaceAsync(history, revision, sabotaged));

    public Task TrimAsync(string history, ulong throughRevision) =>
        AroundAsync("trimming", 5, () => inner.TrimAsync(history, throughRevision));

    public void Dispose() => inner.Dispose();

    private async Task<long> SaveAsync(
        string step, IEnumerable<byte[]> parts, Func<IEnumerable<byte[]>, Task<long>> save)
    {
        var bytes = 0L;
        await AroundAsync(step, 6, async () => bytes = await save(saboteur.Among($"while {step}", 10, parts)));
        return bytes;
    }

    private async Task AroundAsync(string step, int oneIn, Func<Task> work)
    {
        saboteur.At($"before {step}", oneIn, inJournal: true);
        await work();
        saboteur.At($"after {step}", oneIn, inJournal: true);
    }
}
