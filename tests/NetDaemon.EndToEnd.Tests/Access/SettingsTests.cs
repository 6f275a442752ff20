using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using NetDaemon.Testing;

namespace NetDaemon.EndToEnd.Tests.Access;

public sealed class SettingsTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_flag_comes_before_the_environment_and_that_before_the_file()
    {
        var file = _folder.Write("netd.json", """
            {
              // Only the last of these stands.
              "max-events": 1, "max-nodes": 1, "max-trees": 1, "insecure": false,
            }
            """);
        await using var daemon = await DaemonProcess.StartAsync(
            process => process.Wrapper = ["env", $"NETD_CONFIG={file}", "NETD_MAX_EVENTS=2", "NETD_MAX_NODES=2"],
            "--max-events", "3");
        await daemon.Client.CreateAsync("net");

        var answers = await daemon.Client.PipelineAsync(
            Make.Request("net", "abcd".Select(id => Make.Join($"{id}"))),
            Make.Request("net", "abc".Select(id => Make.Join($"{id}"))),
            Make.Request("net", Make.Join("a"), Make.Capacitated("t", 1, "a"), Make.Capacitated("u", 1, "a")));

        Assert.Equal(
            ["3 events", "2 nodes", "1 trees"], answers.Select(answer => answer.Rejection.Message.Split("most ")[1]));
    }

    [Theory]
    [InlineData("""{"max-node": 5}""", "", 2, "\"max-node\" in FILE is not a setting")]
    [InlineData("""{"log-level": "loud"}""", "", 2, "\"log-level\" in FILE: ")]
    [InlineData("""{"max-nodes": 5, "max-nodes": 6}""", "", 2, "\"max-nodes\" in FILE is set twice.")]
    [InlineData("{\n\"data\": }", "", 2, "FILE is not valid JSON, at line 2.")]
    [InlineData("{}", "NETD_HISTORY_BYTES=9TB", 2, "NETD_HISTORY_BYTES: --history-bytes \"9TB\" is not a size")]
    [InlineData("{}", "NETD_INSECURE=perhaps", 2, "NETD_INSECURE: must be true or false.")]
    [InlineData("{}", "NETD_LISTEN=nowhere", 2, "--listen comes from NETD_LISTEN.")]
    [InlineData("{}", "NETD_TLS_KEY=FILE", 2, "--tls-key needs --tls-cert.")]
    [InlineData("{}", "NETD_TLS_CERT=FILE", 1, "FILE holds no PEM certificate.")]
    [InlineData("{}", "NETD_TOKENS=FILE", 1, "The tokens file FILE, line 1: the second word")]
    [InlineData("{}", "NETD_DATA=FILE/below", 1, "FILE/below")]
    [InlineData("{}", "NETD_LISTEN=BUSY", 1, "BUSY: address already in use")]
    [InlineData("{}", "NETD_HTTP=BUSY", 1, "BUSY: address already in use")]
    public async Task A_start_that_fails_says_why_in_one_line(string json, string variable, int status, string why)
    {
        using var busy = new TcpListener(IPAddress.Loopback, 0);
        busy.Start();
        var file = _folder.Write("netd.json", json);
        string[] defaults = [$"NETD_DATA={_folder.Path}", "NETD_LISTEN=127.0.0.1:0", "NETD_HTTP=127.0.0.1:0"];

        var result = await Command.RunAsync(
            [.. defaults, .. variable is "" ? [] : new[] { Filled(variable) }], ["serve", "--config", file]);

        Assert.Matches("^netd: .*\n$", result.Errors);
        Assert.Contains(Filled(why), result.Errors);
        Assert.Equal(status, result.Status);

        string Filled(string text) => text.Replace("FILE", file).Replace("BUSY", $"{busy.LocalEndpoint}");
    }

    [Fact]
    public async Task SIGTERM_during_recovery_ends_the_daemon_cleanly_and_a_JSON_log_holds_only_JSON()
    {
        await using var daemon = await DaemonProcess.StartAsync("--snapshot-after", "1GiB");
        await daemon.Client.CreateAsync("net");
        await daemon.Client.PipelineAsync(Enumerable.Range(0, 4).Select(part =>
            Make.Request("net", Enumerable.Range(0, 100_000).Select(node => Make.Join($"{part}.{node}")))));
        await daemon.TerminateAsync();

        using var recovering = Netd.Start(
            "serve", "--data", daemon.DataFolder, "--listen", "127.0.0.1:0", "--http", daemon.HttpAddress.Authority,
            "--log-format", "json");
        try
        {
            var log = recovering.StandardError.ReadToEndAsync();
            using var http = new Identity().Http();
            await Eventually.HoldsAsync(async () => recovering.HasExited
                || await Record.ExceptionAsync(() => http.GetAsync(new Uri(daemon.HttpAddress, "/livez"))) is null);
            using var kill = System.Diagnostics.Process.Start("sh", ["-c", $"kill -TERM {recovering.Id}"]);
            await recovering.WaitForExitAsync().WaitAsync(Netd.Patience);

            // On a loaded machine the recovery may end before the signal comes.
            var messages = (await log).Split('\n')[..^1].Select(line => (string)JsonNode.Parse(line)!["Message"]!);
            Assert.Matches("stopped before it was ready|listening on http://", string.Join('\n', messages));
            Assert.Equal(0, recovering.ExitCode);
        }
        finally
        {
            recovering.Kill();
        }
    }
}
