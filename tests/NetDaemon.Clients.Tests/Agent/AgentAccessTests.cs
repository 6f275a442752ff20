using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Clients.Tests.Agent;

public sealed class AgentAccessTests
{
    private const string Admin = "root admin\n";
    private const string Router = "router write net node=a\n";

    [Fact]
    public async Task An_agent_works_on_its_node_s_token_over_TLS_and_takes_up_a_new_one()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Carriers are read from Linux.");
        using var folder = new TemporaryFolder();
        var own = new Authority(folder, "authority").Issue("both");
        await using var daemon = await DaemonProcess.StartAsync(
            "--tokens", folder.Write("tokens", Admin + Router), "--tls-cert", own.Certificate!, "--tls-key", own.Key!,
            "--tls-client-ca", own.Ca!);
        using var admin = (own with { Token = "root" }).Connect(daemon.Address);
        await admin.CreateAsync("net");
        await admin.ApplyAsync(
            "net", Make.Join("r"), Make.Join("a", Make.Link("r", "a"), Make.Link("a", "r", 2)),
            Make.Capacitated("t", 9, "r"));

        // A port that is missing has no carrier, so the agent fails its link.
        var config =
            folder.Write("a.json", """{"ports": [{"interface": "missing0", "neighbour": "r", "link": "r~a"}]}""");
        using var impostor = AgentOf("r");
        using var agent = AgentOf("a", "--config", config, "--token-file", folder.Write("token", "router\n"));
        await ReportsItsLinkAndIsCurrentAsync();

        // A network that is made anew has the agent report its link again, on a stream that the loss has ended.
        await ReloadAsync(Admin, "router", admits: false);
        await admin.Networks.DeleteNetworkAsync(new() { Name = "net" });
        await admin.CreateAsync("net");
        await admin.ApplyAsync("net", Make.Join("r"), Make.Join("a", Make.Link("r", "a")));
        folder.Write("token", "new-router\n");
        await ReloadAsync($"{Admin}new-{Router}", "new-router", admits: true);
        await ReportsItsLinkAndIsCurrentAsync();

        Assert.Contains("is only for node \"a\". (PERMISSION_DENIED)", await impostor.Errors.WaitAsync(Netd.Patience));

        Child AgentOf(string node, params string[] flags) => new(
        [
            "env", "NETD_TOKEN=router", $"NETD_CA={own.Ca}", $"NETD_CERT={own.Certificate}", $"NETD_KEY={own.Key}",
            .. Netd.Command,
            .. $"agent -n net --node {node} --backend jsonl --server {daemon.Address}".Split(' '), .. flags,
        ]);

        Task ReportsItsLinkAndIsCurrentAsync() => Eventually.HoldsAsync(async () =>
            (await admin.Agents.ListAgentsAsync(new() { Network = "net" })) is { Agents: [var only] } listed
            && listed.Revision >= 2 && only.State == AgentState.Current);

        async Task ReloadAsync(string tokens, string token, bool admits)
        {
            using var witness = (own with { Token = token }).Connect(daemon.Address);
            File.Move(folder.Write("new", tokens), Path.Combine(folder.Path, "tokens"), overwrite: true);
            await daemon.SignalAsync("HUP");
            await Eventually.HoldsAsync(async () => admits
                == await Record.ExceptionAsync(() => witness.Networks.ListNetworksAsync(new()).ResponseAsync) is null);
        }
    }
}
