using System.Diagnostics;
using System.Text.Json.Nodes;

namespace NetDaemon.Testing;

/// <summary>A real etcd cluster on free loopback ports, with its data in a folder of its own.</summary>
internal sealed class EtcdProcess : IAsyncDisposable
{
    public const string Missing = "etcd is not installed (Debian: etcd-server and etcd-client).";

    private readonly TemporaryFolder _folder = new();

    private EtcdProcess(int members, string[] flags)
    {
        var scheme = flags.Contains("--cert-file") ? "https" : "http";
        var peers = Enumerable.Range(0, members).Select(_ => $"http://127.0.0.1:{EtcdMember.FreePort()}").ToList();
        var cluster = string.Join(',', peers.Select((peer, index) => $"m{index}={peer}"));
        Members = [.. peers.Select((peer, index) => new EtcdMember(
            $"{scheme}://127.0.0.1:{EtcdMember.FreePort()}",
            [
                "--name", $"m{index}", "--data-dir", Path.Combine(_folder.Path, $"m{index}"),
                "--listen-peer-urls", peer, "--initial-advertise-peer-urls", peer,
                "--initial-cluster", cluster, "--initial-cluster-token", Path.GetFileName(_folder.Path), .. flags,
            ]))];
    }

    public static bool IsInstalled { get; } = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator)
        .Any(folder => File.Exists(Path.Combine(folder, "etcd")) && File.Exists(Path.Combine(folder, "etcdctl")));

    public IReadOnlyList<EtcdMember> Members { get; }

    /// <summary>The members' addresses, as `netd serve --etcd` takes them. They outlast restarts.</summary>
    public string Urls => string.Join(',', Members.Select(member => member.Url));

    /// <summary>Ends once the cluster has a leader.</summary>
    /// <param name="flags">More flags of etcd. With "--cert-file", its clients use TLS.</param>
    public static async Task<EtcdProcess> StartAsync(int members = 1, params string[] flags)
    {
        var etcd = new EtcdProcess(members, flags);
        try
        {
            await Task.WhenAll(etcd.Members.Select(member => member.RestartAsync()));
            await Task.WhenAll(etcd.Members.Select(member => member.Ready));
            return etcd;
        }
        catch
        {
            await etcd.DisposeAsync();
            throw;
        }
    }

    /// <summary>Runs `etcdctl` against the members that run, and gives its output.</summary>
    public async Task<string> ControlAsync(params string[] arguments)
    {
        var endpoints = string.Join(',', Members.Where(member => member.IsRunning).Select(member => member.Url));
        using var process = Process.Start(new ProcessStartInfo(
            "etcdctl", ["--endpoints", endpoints, "--dial-timeout=30s", "--command-timeout=30s", .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return process.ExitCode == 0 ? await output : throw new InvalidOperationException($"etcdctl: {await errors}");
    }

    /// <summary>Waits until a running member says that it leads.</summary>
    public async Task<EtcdMember> LeaderAsync()
    {
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < Netd.Patience; await Task.Delay(50))
        {
            foreach (var entry in JsonNode.Parse(await ControlAsync("endpoint", "status", "-w", "json"))!.AsArray())
            {
                var status = entry!["Status"]!;
                if ((ulong?)status["leader"] == (ulong)status["header"]!["member_id"]!)
                {
                    return Members.Single(member => member.Url == (string)entry["Endpoint"]!);
                }
            }
        }

        throw new TimeoutException("etcd has no leader.");
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(Members.Select(member => member.KillAsync()));
        _folder.Dispose();
    }
}
