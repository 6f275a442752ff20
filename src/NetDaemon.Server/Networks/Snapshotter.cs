using NetDaemon.Engine;
using NetDaemon.Server.Common;
using NetDaemon.Server.Publishing;
using NetDaemon.Storage;

namespace NetDaemon.Server.Networks;

/// <summary>
/// Saves a network's snapshot once the commits since the last one outweigh it, which bounds both the time of a
/// recovery and the share of writing that snapshots take. Only for the network's writer.
/// </summary>
internal sealed class Snapshotter(StoredNetwork stored, long bytesSinceSnapshot, History history, HostContext context)
{
    // A little more to replay costs a restart less than frequent snapshots cost a busy writer.
    private const long MostExtraBytes = 16 << 20;

    private long _bytesSince = bytesSinceSnapshot;
    private long _snapshotBytes = stored.SnapshotBytes;
    private Task _saving = Task.CompletedTask;
    private volatile bool _stopping;

    public void AfterCommit(int bytes, NetworkEngine engine, Task durable)
    {
        _bytesSince += bytes;
        var worthASnapshot = _snapshotBytes + Math.Min(2 * _snapshotBytes, MostExtraBytes);
        if (_bytesSince > Math.Max(worthASnapshot, context.Options.SnapshotAfterBytes))
        {
            Begin(engine, durable);
        }
    }

    /// <summary>Begins a snapshot now, unless one is under way.</summary>
    public void Begin(NetworkEngine engine, Task durable)
    {
        if (!_saving.IsCompleted)
        {
            return;
        }

        try
        {
            _bytesSince = 0;
            var (revision, parts) = (engine.State.Revision, engine.EncodedSnapshot());
            _saving = Task.Run(() => SaveAsync(revision, parts, durable));
            _ = _saving.ContinueWith(AfterSaving, TaskScheduler.Default);
        }
        catch (OutOfMemoryException error)
        {
            context.Logger.SnapshotFailed(stored.Header.Network.Name, error.Message);
        }
    }

    /// <summary>Gives up a snapshot that is under way.</summary>
    public async Task StopAsync()
    {
        _stopping = true;
        await _saving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _stopping = false;
    }

    /// <summary>Only now is the snapshot's fork out of reach.</summary>
    private void AfterSaving(Task saving) => HeapSweeper.AfterSnapshot(_snapshotBytes);

    private async Task SaveAsync(ulong revision, IEnumerable<byte[]> parts, Task durable)
    {
        try
        {
            await durable;
            var id = stored.Header.History;
            var unlessStopped = parts.Select(part => _stopping ? throw new OperationCanceledException() : part);
            _snapshotBytes = await context.Journal.SaveSnapshotAsync(id, revision, unlessStopped);
            context.Logger.SnapshotSaved(stored.Header.Network.Name, revision, _snapshotBytes);
            await context.Journal.TrimAsync(id, history.FloorOnDisk(context.Options.LogRevisions));
        }
        catch (OperationCanceledException)
        {
            // The previous snapshot stands.
        }
        catch (Exception error)
        {
            context.Logger.SnapshotFailed(stored.Header.Network.Name, error.Message);
        }
    }
}
