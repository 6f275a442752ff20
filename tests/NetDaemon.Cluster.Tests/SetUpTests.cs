using Grpc.Core;
using NetDaemon.Testing;

namespace NetDaemon.Cluster.Tests;

public sealed class SetUpTests
{
    [Theory]
    [InlineData("--etcd 127.0.0.1:1 --data x", "--data and --etcd exclude each other")]
    [InlineData("--etcd http://127.0.0.1:1,ftp://x", "--etcd \"ftp://x\" is not an address")]
    [InlineData("--advertise 127.0.0.1:1", "--advertise needs --etcd")]
    [InlineData("--etcd 127.0.0.1:1 --advertise 0.0.0.0:1", "is not a HOST:PORT that others can reach")]
    [InlineData("--etcd 127.0.0.1:1 --etcd-prefix a:b", "must not hold a colon")]
    [InlineData("--etcd 127.0.0.1:1 --etcd-ca x", "needs every address of --etcd to start with https://")]
    public async Task Wrong_usage_is_named(string flags, string message)
    {
        var result = await Netd.RunAsync(["serve", .. flags.Split(' ')]);

        Assert.Equal(2, result.Status);
        Assert.Contains(message, result.Errors);
    }

    [Fact]
    public async Task Daemons_use_TLS_and_a_password_to_etcd_and_pass_the_callers_rights_on_over_TLS()
    {
        Assert.SkipUnless(EtcdProcess.IsInstalled, EtcdProcess.Missing);
        using var folder = new TemporaryFolder();
        var (_, ca, certificate, key) = new Authority(folder, "authority").Issue("all");
        var etcd = await EtcdProcess.StartAsync(
            1, "--cert-file", certificate!, "--key-file", key!, "--trusted-ca-file", ca!, "--bcrypt-cost", "4");
        string[] flags =
        [
            "--etcd-ca", ca!, "--etcd-cert", certificate!, "--etcd-key", key!, "--etcd-user", "netd",
            "--etcd-lease", "60",
            "--tls-cert", certificate!, "--tls-key", key!, "--tls-client-ca", ca!, "--etcd-password-file",
        ];
        await using var cluster = await DaemonCluster.StartAsync(etcd, 2, proxied: false,
        [
            .. flags, folder.Write("password", "secret\n"),
            "--tokens", folder.Write("tokens", "admin-token-0123456789 admin\nwrite-token-0123456789 write a\n"),
        ]);

        // As the manual has it: the daemons are running when authentication is switched on.
        foreach (var command in (string[])
        [
            "user add root:root", "user grant-role root root", "user add netd:secret", "role add netd",
            "role grant-permission netd --prefix readwrite netd:", "user grant-role netd netd", "auth enable",
        ])
        {
            await etcd.ControlAsync(["--cacert", ca!, "--cert", certificate!, "--key", key!, .. command.Split(' ')]);
        }

        cluster.Operator = new Identity("admin-token-0123456789", ca, certificate, key);
        using var admin = cluster.Operator.Connect(cluster.Daemons[0].Address);
        await Task.WhenAll(admin.CreateAsync("a"), admin.CreateAsync("b"));
        using var writer = (cluster.Operator with { Token = "write-token-0123456789" })
            .Connect(cluster.OtherThan(await cluster.OwnerOfAsync("a")).Address);
        var answers = await writer.PipelineAsync(Make.Request("a"), Make.Request("b"), Make.Request("a"));
        var wrong = await Netd.RunAsync(
            [
                "serve", "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0", "--etcd", etcd.Urls,
                .. flags, folder.Write("wrong", "x"),
            ]);

        Assert.Equal(
            [(1UL, 0), (0UL, (int)StatusCode.PermissionDenied), (2UL, 0)],
            answers.Select(answer => (answer.Revision, answer.Rejection?.Code ?? 0)));
        Assert.All((await cluster.StatusAsync()).Members, member => Assert.True(member.HasLag));
        Assert.Equal(1, wrong.Status);
        Assert.Contains("etcd refused: etcdserver: authentication failed", wrong.Errors);
    }
}
