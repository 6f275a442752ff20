namespace NetDaemon.Faults.Tests;

/// <summary>How much the tests try. `scripts/soak` asks for more.</summary>
internal static class Effort
{
    public static int Kills => Of("NETD_ROUNDS", 20);

    public static IEnumerable<int> Seeds(int usually) => Enumerable.Range(0, Of("NETD_SEEDS", usually));

    private static int Of(string variable, int usually) =>
        int.TryParse(Environment.GetEnvironmentVariable(variable), out var asked) ? asked : usually;
}
