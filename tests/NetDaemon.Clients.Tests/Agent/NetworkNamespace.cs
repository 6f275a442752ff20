using NetDaemon.Testing;

namespace NetDaemon.Clients.Tests.Agent;

/// <summary>A network namespace that ends with the test, and so do the processes that are started in it.</summary>
internal sealed class NetworkNamespace : IDisposable
{
    private readonly List<Child> _children =
        [new("unshare", "--net", "sh", "-c", "ip link set lo up && echo && exec cat")];

    private NetworkNamespace()
    {
    }

    /// <summary>The process that holds it, by which `ip` can name it.</summary>
    public int Id => _children[0].Process.Id;

    private string[] Inside => ["nsenter", $"--net=/proc/{Id}/ns/net"];

    /// <summary>Skips the test where the kernel cannot be programmed.</summary>
    public static async Task<NetworkNamespace> CreateAsync()
    {
        Assert.SkipUnless(
            OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess
            && await Child.RunAsync("sh", "-c", "unshare --net nft list ruleset && printf yes; true") == "yes",
            "This needs root, the right to make namespaces, and nftables.");
        var created = new NetworkNamespace();
        await created._children[0].ReadLineAsync();
        return created;
    }

    public Child Start(params string[] command)
    {
        _children.Add(new Child([.. Inside, .. command]));
        return _children[^1];
    }

    public Task<string> RunAsync(params string[] command) => Child.RunAsync([.. Inside, .. command]);

    public Task<string> ShellAsync(string script) => RunAsync("sh", "-ec", script);

    public Task UntilAsync(string script, string expected) =>
        Eventually.HoldsAsync(async () => (await ShellAsync($"{script} || true")).Contains(expected));

    public void Dispose() => _children.ForEach(child => child.Dispose());
}
