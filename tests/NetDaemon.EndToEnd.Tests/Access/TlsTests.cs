using System.Net;
using Grpc.Core;
using NetDaemon.Server.Credentials;
using NetDaemon.Testing;

namespace NetDaemon.EndToEnd.Tests.Access;

public sealed class TlsTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Both_ports_serve_a_chain_and_take_over_a_renewed_one_without_dropping_streams()
    {
        var before = new Authority(_folder, "intermediate", new Authority(_folder, "root")).Issue("daemon");
        await using var daemon =
            await DaemonProcess.StartAsync("--tls-cert", before.Certificate!, "--tls-key", before.Key!);
        daemon.ExpectedInLog = line => line.Contains("The old certificates stay in use");
        var trusting = new Identity(Ca: before.Ca);
        using var client = trusting.Connect(daemon.Address);
        await client.CreateAsync("net");
        using var watch = client.Watch(new() { Network = "net" });
        await watch.NextAsync();

        File.WriteAllText(before.Key!, "half written");
        await daemon.SignalAsync("HUP");
        await Eventually.HoldsAsync(() => Task.FromResult(daemon.Log.Count > 0));
        Assert.Equal(HttpStatusCode.OK, await GetAsync(trusting, daemon, "/metrics"));

        var after = new Identity(Ca: new Authority(_folder, "another").Issue("daemon").Ca);
        await Eventually.HoldsAsync(async () => await GetAsync(after, daemon, "/metrics") == HttpStatusCode.OK);
        using var newcomer = after.Connect(daemon.Address);
        await newcomer.ApplyAsync("net", Make.Join("a"));
        var doubting = await daemon.RunAsync($"network list --ca {before.Ca}");

        Assert.Single(await watch.UntilAsync(1));
        Assert.Equal(1, doubting.Status);
        Assert.Matches("^netd: No daemon answers at https://.*certificate.*\n$", doubting.Errors);
    }

    [Fact]
    public async Task Only_a_certificate_from_the_authority_gets_further_than_health()
    {
        var authority = new Authority(_folder, "root");
        var (own, stranger) = (authority.Issue("daemon"), new Authority(_folder, "another").Issue("stranger"));
        var member = new Authority(_folder, "intermediate", authority).Issue("member");
        await using var daemon = await DaemonProcess.StartAsync(
            "--tls-cert", own.Certificate!, "--tls-key", own.Key!, "--tls-client-ca", authority.File);
        var nobody = new Identity(Ca: authority.File);
        using var bare = nobody.Connect(daemon.Address);

        var created = await daemon.RunAsync(
            $"network create net --ca {member.Ca} --cert {member.Certificate} --key {member.Key}");
        var refusal = await GuardedDaemon.StatusOfAsync(() => bare.StatusAsync("net"));

        Assert.Equal((0, ""), (created.Status, created.Errors));
        Assert.Equal(new Status(StatusCode.Unauthenticated, "This daemon needs a client certificate."), refusal);
        Assert.Equal(HttpStatusCode.OK, await GetAsync(authority.Issue("client"), daemon, "/metrics"));
        Assert.Equal(HttpStatusCode.OK, await GetAsync(nobody, daemon, "/healthz"));
        Assert.Equal(HttpStatusCode.Unauthorized, await GetAsync(nobody, daemon, "/metrics"));
        Assert.Null(await GetAsync(stranger with { Ca = authority.File }, daemon, "/metrics"));
        Assert.Null(await GetAsync(authority.Issue("expired", days: -1), daemon, "/metrics"));

        Assert.Equal(HttpStatusCode.OK, await GetAsPeerAsync(authority.File));
        Assert.Null(await GetAsPeerAsync(stranger.Ca!));

        Task<HttpStatusCode?> GetAsPeerAsync(string trusted)
        {
            var peer = new AccessOptions { Tls = Certificates.Watch(own.Certificate!, own.Key!, null, trusted) };
            return GetAsync(new HttpClient(new SocketsHttpHandler { SslOptions = peer.PeerTls() }), daemon, "/metrics");
        }
    }

    [Fact]
    public void A_bad_file_is_named_with_what_is_wrong()
    {
        var authority = new Authority(_folder, "root");
        var (good, other, old) = (authority.Issue("good"), authority.Issue("other"), authority.Issue("old", days: -1));

        Assert.Equal($"{good.Key} holds no PEM certificate.", Refusal(good.Key!, good.Key!));
        Assert.StartsWith($"{other.Key} holds no unencrypted PEM key that", Refusal(good.Certificate!, other.Key!));
        Assert.StartsWith($"The certificate in {old.Certificate} expired at", Refusal(old.Certificate!, old.Key!));
        Assert.Equal($"{_folder.Path} is a folder, not a file.", Refusal(good.Certificate!, _folder.Path));

        static string Refusal(string certificate, string key) =>
            Assert.Throws<AccessFileException>(() => Certificates.Watch(certificate, key, null, null)).Message;
    }

    private static Task<HttpStatusCode?> GetAsync(Identity identity, DaemonProcess daemon, string path) =>
        GetAsync(identity.Http(), daemon, path);

    /// <summary>Null where TLS fails.</summary>
    private static async Task<HttpStatusCode?> GetAsync(HttpClient client, DaemonProcess daemon, string path)
    {
        using var http = client;
        try
        {
            using var answer = await http.GetAsync(new Uri(daemon.HttpAddress, path));
            return answer.StatusCode;
        }
        catch (HttpRequestException)
        {
            return null;
        }
    }
}
