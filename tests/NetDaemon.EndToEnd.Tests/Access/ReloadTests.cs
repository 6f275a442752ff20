using Grpc.Core;
using NetDaemon.Testing;

namespace NetDaemon.EndToEnd.Tests.Access;

public sealed class ReloadTests(GuardedDaemon daemon) : IClassFixture<GuardedDaemon>
{
    private const string Secret = GuardedDaemon.Secret;

    private string Tokens => Path.Combine(daemon.Folder.Path, "tokens");

    [Fact]
    public async Task A_client_whose_token_file_has_gone_says_so_when_its_last_token_is_refused()
    {
        var missing = Path.Combine(daemon.Folder.Path, "missing");
        var credentials = new Client.Credentials(new() { Token = "outdated", TokenFile = missing }, []);
        using var client =
            new DaemonClient(daemon.Process.Address, new HttpClient(credentials.Present(new SocketsHttpHandler())));

        var refusal = await Assert.ThrowsAsync<RpcException>(() => client.CreateAsync("n"));

        Assert.Equal(StatusCode.Unauthenticated, refusal.StatusCode);
        Assert.Contains(missing, refusal.Status.Detail);
    }

    [Fact]
    public async Task A_reload_ends_the_calls_that_lost_their_right_and_no_others()
    {
        await Task.WhenAll(daemon.Admin.CreateAsync("one"), daemon.Admin.CreateAsync("two"));
        await ReloadAsync("gone admin", "less write one two");
        var (gone, less) = (daemon.As("gone"), daemon.As("less"));
        using Subscriber revoked = Watch(gone, "one"), narrowed = Watch(less, "two"), kept = Watch(less, "one");
        await Task.WhenAll(revoked.NextAsync(), narrowed.NextAsync(), kept.NextAsync());
        using var demoted = less.Networks.Apply(deadline: DaemonClient.Deadline);
        await demoted.RequestStream.WriteAsync(Make.Request("one", Make.Join("r"), Make.Capacitated("t", 1, "r")));
        await demoted.ResponseStream.MoveNext();
        using var load = gone.Networks.LoadNetwork(deadline: DaemonClient.Deadline);
        await load.RequestStream.WriteAsync(new() { Network = new() { Name = "loaded" } });
        var waiting = gone.Agents.AwaitInstalledAsync(new() { Network = "one", Seconds = 3600 }).ResponseAsync;

        await ReloadAsync("less read one");

        Assert.Equal(StatusCode.Unauthenticated, await CodeOfAsync(() => revoked.UntilAsync(99)));
        Assert.Equal(StatusCode.Unauthenticated, await CodeOfAsync(() => load.ResponseAsync));
        Assert.Equal(StatusCode.Unauthenticated, await CodeOfAsync(() => waiting.WaitAsync(Netd.Patience)));
        Assert.Equal(StatusCode.PermissionDenied, await CodeOfAsync(() => narrowed.UntilAsync(99)));
        Assert.Equal(StatusCode.PermissionDenied, await CodeOfAsync(demoted.ResponseStream.MoveNext));
        await daemon.Admin.ApplyAsync("one", Make.Join("a"));
        Assert.Equal(2UL, (await kept.UntilAsync(2))[^1].Revision);

        static Subscriber Watch(DaemonClient client, string network) => client.Watch(new() { Network = network });
    }

    [Fact]
    public async Task A_writer_that_is_revoked_hears_of_every_request_that_was_applied()
    {
        await daemon.Admin.CreateAsync("busy");
        await ReloadAsync("busy write");
        using var call = daemon.As("busy").Networks.Apply(deadline: DaemonClient.Deadline);
        var answered = 0UL;
        var reading = CodeOfAsync(async () =>
        {
            await foreach (var answer in call.ResponseStream.ReadAllAsync())
            {
                answered = answer.Revision;
            }
        });
        await call.RequestStream.WriteAsync(Make.Request("busy"));
        var reloading = ReloadAsync();
        await Record.ExceptionAsync(async () =>
        {
            while (true)
            {
                await call.RequestStream.WriteAsync(Make.Request("busy"));
            }
        });
        await reloading;

        Assert.Equal(StatusCode.Unauthenticated, await reading);
        Assert.Equal((await daemon.Admin.StatusAsync("busy")).Cursor.Revision, answered);
    }

    [Fact]
    public async Task A_rewrite_and_a_swapped_symlink_need_no_signal()
    {
        var link = Path.Combine(daemon.Folder.Path, "link");
        File.CreateSymbolicLink(link, daemon.Folder.Write("target", Text("linked read")));
        File.Move(link, Tokens, overwrite: true);
        await Eventually.HoldsAsync(() => AdmitsAsync("linked"));

        daemon.Folder.Write("target", Text("rewritten read").TrimEnd());
        await Eventually.HoldsAsync(() => AdmitsAsync("rewritten"));

        Assert.False(await AdmitsAsync("linked"));
    }

    [Theory]
    [InlineData($"{Secret}admin admin\nread {Secret}swapped\n", "line 2: the second word must be read, write or admin")]
    [InlineData($"{Secret}admin admin\n{Secret}kept admin", "line 2: it has no line end")]
    [InlineData("", "is empty")]
    [InlineData(null, "There is no file")]
    public async Task A_broken_file_leaves_the_old_tokens_and_is_logged_without_them(string? text, string cause)
    {
        daemon.Process.ExpectedInLog = line => line.Contains("The old tokens stay in use") && !line.Contains(Secret);
        await ReloadAsync("kept admin one");

        File.Delete(Tokens);
        _ = text is null ? null : daemon.Folder.Write("tokens", text);
        await daemon.Process.SignalAsync("HUP");
        await Eventually.HoldsAsync(() => Task.FromResult(daemon.Process.Log.Any(line => line.Contains(cause))));

        Assert.True(await AdmitsAsync("kept"));
        Assert.Equal(StatusCode.PermissionDenied, await CodeOfAsync(() => daemon.As("kept").CreateAsync("three")));
    }

    private static async Task<StatusCode> CodeOfAsync(Func<Task> call) =>
        (await GuardedDaemon.StatusOfAsync(call)).StatusCode;

    private static string Text(params string[] lines) =>
        string.Concat(lines.Prepend("admin admin").Select(line => $"{Secret}{line}\r\n"));

    private async Task<bool> AdmitsAsync(string token) =>
        await CodeOfAsync(() => daemon.As(token).Networks.ListNetworksAsync(new()).ResponseAsync) == StatusCode.OK;

    /// <summary>Renames a new file into place, with a token that tells when it has taken effect.</summary>
    private async Task ReloadAsync(params string[] lines)
    {
        var marker = $"{Guid.NewGuid()}";
        File.Move(daemon.Folder.Write("new", Text([.. lines, $"{marker} read"])), Tokens, overwrite: true);
        await daemon.Process.SignalAsync("HUP");
        await Eventually.HoldsAsync(() => AdmitsAsync(marker));
    }
}
