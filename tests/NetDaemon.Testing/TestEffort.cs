namespace NetDaemon.Testing;

/// <summary>How much the tests try. `scripts/soak` asks for more.</summary>
internal static class TestEffort
{
    public static int Kills => Rounds(20);

    public static int Rounds(int usually) => Of("NETD_ROUNDS", usually);

    /// <summary>Picks the size at which a fault first showed where `scripts/soak` asks for it.</summary>
    public static int Size(int usually, int inFull) => Of("NETD_FULL_SIZE", 0) > 0 ? inFull : usually;

    public static int SeedCount(int usually) => Of("NETD_SEEDS", usually);

    public static IEnumerable<int> Seeds(int usually) => Enumerable.Range(0, SeedCount(usually));

    private static int Of(string variable, int usually) =>
        int.TryParse(Environment.GetEnvironmentVariable(variable), out var asked) ? asked : usually;
}
