using NetDaemon.Clients.Tests.Conformance;
using NetDaemon.Testing;

namespace NetDaemon.Clients.Tests;

public sealed class CommandLineTests(SharedDaemon daemon)
{
    [Fact]
    public async Task Apply_fails_over_and_applies_a_line_once_when_its_answer_is_lost()
    {
        var network = await daemon.NewNetworkAsync();
        using var proxy = new Proxy(() => daemon.Process.Address);
        using var apply = new Child(
            [.. Netd.Command, "apply", "-n", network, "--server", $"{proxy.Address},{daemon.Process.Address}"]);
        await apply.Process.StandardInput.WriteLineAsync($"{Make.Join("a")}");
        Assert.Equal("revision 1", await apply.ReadLineAsync());

        proxy.LoseAnswers();
        await apply.Process.StandardInput.WriteLineAsync($"{Make.Join("b")}");
        await Eventually.HoldsAsync(async () => (await daemon.Client.StatusAsync(network)).Nodes == 2);
        proxy.Dispose();
        apply.Process.StandardInput.Close();

        Assert.Equal("revision 2", await apply.ReadLineAsync());
        await apply.Process.WaitForExitAsync().WaitAsync(Netd.Patience);
        Assert.Equal((0, ""), (apply.Process.ExitCode, await apply.Errors));
    }

    [Fact]
    public async Task The_commands_that_stream_go_on_to_the_next_address()
    {
        var network = daemon.NewName();
        var gone = new Proxy(() => daemon.Process.Address);
        var addresses = $"{gone.Address},{daemon.Process.Address}";
        gone.Dispose();

        Assert.StartsWith("Loaded 2 nodes", await RunAsync("load -", "id,x,y\nr,0,0\na,3,4\n"));
        await daemon.Client.ApplyAsync(network, Make.Capacitated("t", 9, "r"));
        Assert.StartsWith("cost 5 -> 5", await RunAsync("optimize t --seconds 0.01"));
        Assert.Equal("id,x,y,demand\nr,0,0,1\na,3,4,1\n", await RunAsync("export --format csv"));

        async Task<string> RunAsync(string command, string input = "")
        {
            var result = await Netd.RunAsync([.. command.Split(' '), "-n", network, "--server", addresses], input);
            Assert.Equal((0, ""), (result.Status, result.Errors));
            return result.Output.ReplaceLineEndings("\n");
        }
    }

    [Fact]
    public async Task The_streams_of_commands_that_succeed_are_counted_as_OK()
    {
        await using var own = await DaemonProcess.StartAsync();
        await own.Client.CreateAsync("n");
        Assert.Equal(0, (await own.RunAsync("apply -n n", $"{Make.Join("a")}")).Status);
        Assert.Equal(0, (await own.RunAsync("export -n n --format json")).Status);
        using var http = new HttpClient { BaseAddress = own.HttpAddress };
        string[] counts = [];

        await Eventually.HoldsAsync(async () =>
        {
            counts = [.. (await http.GetStringAsync("/metrics")).Split('\n').Where(IsCountOfStreams)];
            return counts.Length >= 2;
        });

        Assert.All(counts, count => Assert.Contains("code=\"OK\"", count));

        static bool IsCountOfStreams(string line) =>
            line.StartsWith("netd_call_duration_seconds_count", StringComparison.Ordinal)
            && (line.Contains("/Apply\"") || line.Contains("/Watch\""));
    }

    [Fact]
    public async Task A_command_names_an_address_at_which_no_daemon_answers()
    {
        var notGrpc = daemon.Process.HttpAddress.GetLeftPart(UriPartial.Authority);

        var result = await Netd.RunAsync(["network", "list", "--server", notGrpc]);

        Assert.Equal(1, result.Status);
        Assert.StartsWith($"netd: No daemon answers at {notGrpc}: ", result.Errors);
    }

    [Theory]
    [InlineData("agent -n x --node a", 2, "needs --config")]
    [InlineData("agent -n x --node a --backend jsonl --hold-down -1", 2, "--hold-down")]
    [InlineData("agent -n x --node a --backend jsonl --config absent.json", 1, "no file absent.json")]
    [InlineData("status -n x --reporting-only", 2, "needs --wait")]
    [InlineData("status -n absent", 1, "no such network (NOT_FOUND)")]
    public async Task A_mistake_of_an_operator_is_named(string command, int status, string message)
    {
        var (actualStatus, _, errors) = await daemon.Process.RunAsync(command);

        Assert.Equal(status, actualStatus);
        Assert.Contains(message, errors);
    }
}
