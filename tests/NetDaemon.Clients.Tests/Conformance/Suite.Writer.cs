using NetDaemon.Clients.Tests.Drivers;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Clients.Tests.Conformance;

public abstract partial class Suite
{
    [Fact]
    public async Task A_writer_fills_its_window_and_no_more_and_sends_again_what_was_not_answered()
    {
        await CreateHubAsync();
        using var driver = Drive();
        await driver.ApplyAsync(Network);

        _first.LoseAnswers();
        var answers = Pipeline(driver, 3 * Window);
        await Eventually.HoldsAsync(async () => await RevisionAsync() >= 2 + Window);
        _first.Cut();

        await AssertAppliedOnceAsync(answers);
        Assert.Equal(Window, (await Task.WhenAll(answers)).Count(answer => answer.Duplicate));
    }

    [Fact]
    public async Task A_writer_applies_each_request_once_through_many_cuts()
    {
        await CreateHubAsync();
        using var driver = Drive();
        await driver.ApplyAsync(Network);

        List<Task<ApplyResponse>> answers = [];
        for (var cut = 0; cut < 8; cut++)
        {
            answers.AddRange(Pipeline(driver, 40, from: answers.Count));
            await answers[^30];
            _first.Cut();
            _second.Cut();
        }

        await AssertAppliedOnceAsync(answers);
    }

    [Fact]
    public async Task A_writer_leaves_a_stalled_connection_whose_late_requests_change_nothing()
    {
        await CreateHubAsync();
        using var driver = Drive(ShortSilence);
        await driver.ApplyAsync(Network);

        _first.Stall();
        var answers = Pipeline(driver, Window);
        await Task.WhenAll(answers);
        _first.Resume();

        await AssertAppliedOnceAsync([.. answers, .. Pipeline(driver, Window, from: Window)]);
        Assert.NotEqual(0, _second.Connections);
    }

    [Fact]
    public async Task A_rejection_is_a_typed_error_and_the_writer_goes_on()
    {
        await CreateHubAsync();
        using var driver = Drive();
        (string Kind, Event Event)[] mistakes =
        [
            ("InvalidArgument", Make.Join("")), ("NotFound", Make.Leave("nobody")),
            ("AlreadyExists", Make.Join("hub")), ("FailedPrecondition", Make.Leave("hub")),
        ];

        foreach (var (kind, mistake) in mistakes)
        {
            var error = await Assert.ThrowsAsync<DriverException>(() => driver.ApplyAsync(Network, Leaf(0), mistake));
            var direct = await Direct.PipelineAsync(Make.Request(Network, Leaf(0), mistake));
            Assert.Equal((kind, direct[0].Rejection), (error.Kind, error.Details));
        }

        var stale = driver.CallAsync(new ApplyRequest { Network = Network, IfRevision = 0 }, ApplyResponse.Parser);
        Assert.Equal("Aborted", (await Assert.ThrowsAsync<DriverException>(() => stale)).Kind);
        Assert.Equal(2UL, (await driver.ApplyAsync(Network, Leaf(0))).Revision);
    }

    [Fact]
    public async Task A_writer_and_a_mirror_ride_out_kill_9()
    {
        await using var daemon = await DaemonProcess.StartAsync();
        _daemon = daemon;
        await CreateHubAsync();
        using var driver = Drive();
        var next = driver.Watch(new WatchRequest { Network = Network });
        var mirrored = await next();
        await driver.ApplyAsync(Network);

        var answers = Pipeline(driver, 100);
        await answers[20];
        _daemon = null;
        daemon.Kill();
        answers.AddRange(Pipeline(driver, 20, from: 100));
        await daemon.RestartAsync();
        _daemon = daemon;

        await AssertAppliedOnceAsync(answers);
        for (var revision = 2UL; revision <= 122; revision++)
        {
            mirrored = await next();
            Assert.Equal((revision, false), (mirrored.Revision, mirrored.Reset));
        }

        await AssertIsCurrentAsync(mirrored);
    }

    private List<Task<ApplyResponse>> Pipeline(Driver driver, int count, int from = 0) =>
        [.. Enumerable.Range(from, count).Select(number => driver.ApplyAsync(Network, Leaf(number)))];

    /// <summary>The answers are of the revisions from 3 on, in order, and the network has had no other.</summary>
    private async Task AssertAppliedOnceAsync(List<Task<ApplyResponse>> answers)
    {
        var revisions = (await Task.WhenAll(answers)).Select(answer => (int)answer.Revision);
        Assert.Equal(Enumerable.Range(3, answers.Count), revisions);
        Assert.Equal(2 + answers.Count, (int)await RevisionAsync());
    }
}
