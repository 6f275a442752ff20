namespace NetDaemon.Storage.Sqlite;

/// <summary>Deletes a network and gives its space back, in steps that each fit the reserve of a full disk.</summary>
internal sealed class Deletion(string history, GroupWriter writer, DiskSpace space, Notices notices)
{
    // Less than this is not worth more flushes, and will soon be used again.
    private const int FewPages = 16;

    private bool _hasRows;
    private long _freePages;

    public async Task RunAsync()
    {
        await StepAsync(database =>
        {
            database.Execute("DELETE FROM networks WHERE history = $1", history);
            DeleteRows(database);
        });
        try
        {
            while (_hasRows)
            {
                await StepAsync(DeleteRows);
            }

            await (_freePages < FewPages ? Task.CompletedTask : ShrinkAsync());
        }
        catch (JournalException error)
        {
            // The network went with its header, and the next start deletes the rows that it left.
            notices.Fault("a deleted network keeps its space for now", error.InnerException ?? error);
        }
    }

    private async Task ShrinkAsync()
    {
        // What others free meanwhile must not keep this going.
        for (var left = _freePages; left > 0; left -= space.PagesAtOnce)
        {
            await StepAsync(database => database.ExecuteOnce($"PRAGMA incremental_vacuum({space.PagesAtOnce})"));
        }

        await writer.RunAloneAsync(database => space.Lend(() =>
        {
            space.MakeShrinkable(database);
            space.EmptyLog(database);
        }));
    }

    private void DeleteRows(Database database)
    {
        var left = space.RowsAtOnce;
        foreach (var table in new[] { "segments", "snapshot_parts" })
        {
            left -= database.Execute(
                $"DELETE FROM {table} WHERE rowid IN (SELECT rowid FROM {table} WHERE history = $1 LIMIT $2)",
                history,
                left);
        }

        (_hasRows, _freePages) = (left == 0, database.Number("PRAGMA freelist_count"));
    }

    private async Task StepAsync(Action<Database> step)
    {
        try
        {
            await writer.WriteAsync(step);
        }
        catch (JournalException error) when (error.InnerException is { } cause && Database.IsOutage(cause))
        {
            // Alone, so that no other write takes the reserve.
            await writer.RunAloneAsync(database => space.Lend(() =>
            {
                database.Transact(() => step(database));
                space.EmptyLog(database);
            }));
        }
    }
}
