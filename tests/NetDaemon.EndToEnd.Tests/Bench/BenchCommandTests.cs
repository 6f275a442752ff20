using System.Text.Json.Nodes;
using System.Xml.Linq;
using NetDaemon.Testing;

namespace NetDaemon.EndToEnd.Tests.Bench;

public sealed class BenchCommandTests(SharedDaemon daemon) : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Without_an_address_it_runs_its_own_daemon_whatever_the_environment_says()
    {
        var (data, page) = (Directory.CreateDirectory(PathOf("data")).FullName, PathOf("report.html"));
        string[] environment = ["env", "NETD_SERVER=not an address", $"NETD_CONFIG={PathOf("absent.json")}"];
        string[] brief = ["bench", "--nodes", "100", "--seconds", "0.5", "--warm-up", "0"];
        using var bench = Netd.StartUnder(environment, [.. brief, "--data", data, "--html", page]);
        var (output, errors) = (bench.StandardOutput.ReadToEndAsync(), bench.StandardError.ReadToEndAsync());
        await bench.WaitForExitAsync().WaitAsync(Netd.Patience);

        Assert.True(bench.ExitCode == 0, await errors);
        Assert.Matches(@"Memory +\d+ MB resident", await output);
        Assert.Contains("Event to subscriber", await output);
        Assert.Equal(4, XDocument.Load(page).Descendants("svg").Count());
        Assert.Empty(Directory.EnumerateFileSystemEntries(data));
    }

    [Fact]
    public async Task A_recording_replays_to_the_same_trees_and_suits_apply()
    {
        var (file, again) = (PathOf("run.jsonl"), PathOf("again.jsonl"));

        var first = await FiguresAsync($"--nodes 80 --seed 7 --events 301 --batch 4 --record {file}");
        var second = await FiguresAsync($"--replay {file} --batch 4 --rate 2000 --record {again}");
        var mesh = await daemon.NewNetworkAsync(mesh: true);
        var applied = await daemon.Process.RunAsync($"apply {file} --atomic -n {mesh}");

        Assert.Equal((301, 76), ((int)first["events"]!, (int)first["eventToSubscriber"]!["count"]!));
        Assert.Equal((301, 76), ((int)second["events"]!, (int)second["checks"]!["revisions"]!));
        Assert.True((double)first["movesPerEvent"]! > 0);
        Assert.Equal((double)first["movesPerEvent"]!, (double)second["movesPerEvent"]!);
        Assert.Equal(80 + 1 + 301, File.ReadLines(file).Count());
        Assert.Equal(File.ReadAllText(file), File.ReadAllText(again));
        Assert.Equal((0, ""), (applied.Status, applied.Errors));
    }

    [Fact]
    public async Task A_loaded_network_takes_queries_and_its_name_stays_text_in_the_report()
    {
        var links = Enumerable.Range(0, 30).Select(node => $"r{node},r{(node + 1) % 30},{node + 1}");
        var file = _folder.Write("<b>&ring.csv", string.Join('\n', links.Prepend("from,to,speed")));

        var figures = await FiguresAsync($"queries --load {file} --column capacity=speed --networks 2 --subscribers 3 "
            + $"--idle-watches 5 --events 100 --rate 200 --html {PathOf("report.html")}");

        Assert.Equal((30, 30), ((int)figures["setting"]!["nodes"]!, (int)figures["setting"]!["links"]!));
        Assert.Equal(300, (int)figures["eventToSubscriber"]!["count"]!);
        Assert.True((int)figures["query"]!["count"]! > 0);
        Assert.Contains("&lt;b&gt;&amp;ring.csv", File.ReadAllText(PathOf("report.html")));
    }

    [Fact]
    public async Task A_daemon_with_tokens_gets_the_token_on_every_call()
    {
        const string Token = "0123456789abcdef0123456789abcdef";
        await using var guarded = await DaemonProcess.StartAsync("--tokens", _folder.Write("tokens", $"{Token} admin"));

        var allowed = await guarded.RunAsync($"bench queries --nodes 30 --events 50 --token {Token}");
        var refused = await guarded.RunAsync("bench");

        Assert.True(allowed.Status == 0, allowed.Errors);
        Assert.Equal(1, refused.Status);
        Assert.EndsWith("(UNAUTHENTICATED)", Assert.Single(refused.Errors.TrimEnd().Split('\n')));
    }

    [Theory]
    [InlineData("--rate 100 --window 4", 2, "--window does not go with --rate")]
    [InlineData("--seconds NaN", 2, "--seconds \"NaN\" is not a number from")]
    [InlineData("--token secret", 2, "--token needs --server")]
    [InlineData("churn --queries 5", 2, "--queries needs nodes that stay")]
    [InlineData("--replay FILE --record FILE", 2, "is already in use here")]
    [InlineData("--replay FILE", 1, "line 2: this is not an event")]
    public async Task Bad_input_is_named_before_a_daemon_starts(string flags, int status, string complaint)
    {
        var file = _folder.Write("bad.jsonl", "{\"join\": {\"node\": {\"id\": \"a\"}}}\n{\"jion\": {}}\n");

        var result = await Netd.RunAsync(["bench", .. flags.Replace("FILE", file).Split(' ')]);

        Assert.Equal(status, result.Status);
        Assert.Contains(complaint, Assert.Single(result.Errors.TrimEnd().Split('\n')));
    }

    private string PathOf(string name) => Path.Combine(_folder.Path, name);

    private async Task<JsonNode> FiguresAsync(string flags)
    {
        var result = await daemon.Process.RunAsync($"bench {flags} --json");
        Assert.True(result.Status == 0, result.Errors);
        return JsonNode.Parse(result.Output)!;
    }
}
