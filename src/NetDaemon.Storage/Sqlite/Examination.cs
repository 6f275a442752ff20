namespace NetDaemon.Storage.Sqlite;

/// <summary>
/// Judges a data folder before anything is written to it. The rows' checksums show that what is read is right;
/// this shows that nothing is hidden from the reading.
/// </summary>
internal sealed class Examination(DataFolder folder)
{
    private const string Name = DataFolder.DatabaseName;
    private const int HeaderBytes = 100;
    private const string Remedy = $"Restore a backup, or delete {TransactionCount.FileName} to go on with what is left";

    /// <summary>Throws what is wrong, and else says whether the folder holds a journal yet.</summary>
    public bool Run()
    {
        var file = new FileInfo(folder.DatabasePath);
        if (file is not { Exists: true, Length: >= HeaderBytes })
        {
            // SQLite may take this for a new database, and delete its log.
            var isUnused = !folder.HasLog && (ReadCount(), file.Exists) is (0, _) or (null, false);
            return isUnused ? false : throw folder.Damaged($"{Name} is {(file.Exists ? "cut off" : "missing")}");
        }

        using var database = Database.OpenUntouched(folder.DatabasePath, folder.HasLog);
        if (Schema.IsEmpty(database))
        {
            return ReadCount() is 0 ? false : throw folder.Damaged($"{Name} and its log hold no tables");
        }

        RequireOurFormat(database);
        if (ReadCount() is { } written && Schema.Transactions(database) is var held && held < written)
        {
            throw folder.Damaged(
                $"{Name} and its log hold {held} of the {written} transactions that were written. {Remedy}");
        }

        RequireSound(database);
        return true;
    }

    /// <summary>Every page is in use once, and each index lists the very rows of its table.</summary>
    private void RequireSound(Database database)
    {
        using (var findings = database.Query("PRAGMA integrity_check(1)"))
        {
            if (findings.Read() && findings.GetString(0) is not "ok" and var finding)
            {
                throw folder.Damaged($"{Name} fails SQLite's integrity check ({finding.Split('\n')[^1]})");
            }
        }

        if (!Schema.IsIntact(database))
        {
            throw folder.Damaged($"the tables of {Name} are not defined as they were written");
        }
    }

    private void RequireOurFormat(Database database)
    {
        if (database.Number("PRAGMA application_id") != Schema.ApplicationId)
        {
            throw new JournalException($"{folder.DatabasePath} is not a NetDaemon journal.");
        }

        var version = Schema.FormatVersion(database);
        folder.FormatVersion = FormatVersions.IsKnown(version) ? (int)version : throw folder.OfAnotherVersion(version);
    }

    private long? ReadCount()
    {
        try
        {
            return TransactionCount.Read(folder.FullPath);
        }
        catch (InvalidDataException error)
        {
            throw folder.Damaged($"{error.Message}, so it cannot show that nothing is lost. {Remedy}", error);
        }
    }
}
