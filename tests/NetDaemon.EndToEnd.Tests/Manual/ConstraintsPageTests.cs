using NetDaemon.Testing;

namespace NetDaemon.EndToEnd.Tests.Manual;

public sealed class ConstraintsPageTests
{
    [Fact]
    public async Task The_commands_set_and_reset_a_constraint_and_leave_the_others()
    {
        await using var daemon = await DaemonProcess.StartAsync();
        List<string> outputs = [];
        foreach (var line in File.ReadLines(Path.Combine(Checkout.Root, "docs", "constraints.md"))
            .Where(line => line.StartsWith("netd ", StringComparison.Ordinal)))
        {
            var arguments = line.Split(' ').Skip(1)
                .Select(word => word.Contains("examples/") ? Path.Combine(Checkout.Root, word) : word);
            var result = await Netd.RunAsync([.. arguments, "--server", daemon.Address.ToString()]);
            Assert.True(result.Status == 0, $"{line}: {result}");
            outputs.Add(result.Output);
        }

        Assert.Contains("max children 1, max hops 6, no crossings\n", outputs[^2]);
        Assert.Contains("max children 1, no crossings\n", outputs[^1]);
    }
}
