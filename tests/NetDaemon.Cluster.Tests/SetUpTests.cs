using Grpc.Core;
using NetDaemon.Storage.Etcd;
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
    [InlineData("--etcd 127.0.0.1:1 --etcd-history 5 --etcd-no-compaction", "exclude each other")]
    public async Task Wrong_usage_is_named(string flags, string message)
    {
        var result = await Netd.RunAsync(["serve", .. flags.Split(' ')]);

        Assert.Equal(2, result.Status);
        Assert.Contains(message, result.Errors);
    }

    [Fact]
    public async Task The_variable_for_etcd_sets_aside_the_data_folder_that_the_unit_and_the_image_name()
    {
        Assert.SkipUnless(EtcdProcess.IsInstalled, EtcdProcess.Missing);
        await using var etcd = await EtcdProcess.StartAsync();
        using var folder = new TemporaryFolder();
        using var daemon = Netd.StartUnder(
            ["env", $"NETD_DATA={folder.Path}", $"NETD_ETCD={etcd.Urls}"],
            ["serve", "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0", "--log-level", "error"]);
        try
        {
            Assert.EndsWith("data in etcd", await daemon.StandardError.ReadLineAsync().WaitAsync(Netd.Patience));
            Assert.Empty(Directory.EnumerateFileSystemEntries(folder.Path));
        }
        finally
        {
            daemon.Kill();
        }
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
            "--tokens",
            folder.Write("tokens", "admin-token-0123456789 admin\nwrite-token-0123456789 write a name=ada\n"),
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
        Assert.Equal(
            ["ada", "ada"],
            (await writer.State.ReadLogAsync(new() { Network = "a" })).Updates.Select(update => update.Author));
        Assert.All((await cluster.StatusAsync()).Members, member => Assert.True(member.HasLag));
        Assert.Equal(1, wrong.Status);
        Assert.Contains("etcd refused: etcdserver: authentication failed", wrong.Errors);

        // The quota can be read in the same way, and certificates that have gone are missed aloud.
        var ownKey = folder.Write("own.key", File.ReadAllText(key!));
        var tls = new EtcdTls(ca, certificate, ownKey);
        using var client = new EtcdClient(new([new Uri(etcd.Urls)]) { Tls = tls.Current, User = ("netd", "secret") });
        List<string> failures = [];
        client.Failed += (task, cause) => failures.Add($"{task}: {cause}");
        File.Delete(ownKey);
        Assert.Equal(2L << 30, (await new SpaceGauge(client).ReadAsync()).Quota);
        Assert.StartsWith($"etcd-tls: {certificate} cannot be used", Assert.Single(failures));
    }
}
