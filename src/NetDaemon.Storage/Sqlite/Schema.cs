namespace NetDaemon.Storage.Sqlite;

/// <summary>The database's tables, and the marks that make it ours.</summary>
internal static class Schema
{
    /// <summary>SQLite's default, which every release has used.</summary>
    public const int PageBytes = 4096;

    // "netd" in ASCII.
    public const int ApplicationId = 0x6E657464;

    private const string Tables = """
        CREATE TABLE networks (
          history TEXT PRIMARY KEY, snapshot_revision INTEGER NOT NULL, snapshot_parts INTEGER NOT NULL,
          data BLOB NOT NULL, checksum INTEGER NOT NULL);
        CREATE TABLE segments (
          history TEXT NOT NULL, first_revision INTEGER NOT NULL, last_revision INTEGER NOT NULL,
          data BLOB NOT NULL, checksum INTEGER NOT NULL, PRIMARY KEY (history, last_revision));
        CREATE TABLE snapshot_parts (
          history TEXT NOT NULL, revision INTEGER NOT NULL, part INTEGER NOT NULL,
          data BLOB NOT NULL, checksum INTEGER NOT NULL, PRIMARY KEY (history, revision, part));
        """;

    // Release 0.1.0 neither writes nor minds this table, so the format is the same with it and without it.
    private const string Counter = "CREATE TABLE transactions (count INTEGER NOT NULL);";

    public static bool IsEmpty(Database database) => database.Number("SELECT count(*) FROM sqlite_schema") == 0;

    /// <summary>Whether each table is defined as it was written. SQLite accepts any text that it can parse.</summary>
    public static bool IsIntact(Database database)
    {
        using var reader = database.Query("SELECT sql FROM sqlite_schema WHERE type = 'table' ORDER BY name");
        var found = "";
        while (reader.Read())
        {
            found += $"{reader.GetString(0)};".ReplaceLineEndings("");
        }

        return found == Tables.ReplaceLineEndings("") || found == Tables.ReplaceLineEndings("") + Counter;
    }

    public static long FormatVersion(Database database) => database.Number("PRAGMA user_version");

    public static void SetFormatVersion(Database database, int version) =>
        database.ExecuteOnce($"PRAGMA user_version = {version}");

    public static long Transactions(Database database) =>
        HasCounter(database) ? database.Number("SELECT count FROM transactions") : 0;

    public static void CountTransaction(Database database, long count) =>
        database.Execute("UPDATE transactions SET count = $1", count);

    /// <summary>Adds the tables that are missing.</summary>
    public static void Complete(Database database)
    {
        if (!HasCounter(database))
        {
            var tables = IsEmpty(database)
                ? $"{Tables} PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {FormatVersions.First};"
                : "";
            database.Execute($"BEGIN; {tables} {Counter} INSERT INTO transactions VALUES (0); COMMIT");
        }
    }

    private static bool HasCounter(Database database) =>
        database.Number("SELECT count(*) FROM sqlite_schema WHERE name = 'transactions'") > 0;
}
