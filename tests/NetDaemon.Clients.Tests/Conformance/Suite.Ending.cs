using NetDaemon.Clients.Tests.Drivers;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Clients.Tests.Conformance;

// No daemon answers here, and neither patience nor silence runs out, so only what is tested can end a call.
public abstract partial class Suite
{
    private protected virtual (string Call, string Stream) ErrorsOfClosing => ("Netd", "Netd");

    private protected virtual bool CanDropAHandshake => true;

    [Fact]
    public async Task Closing_ends_calls_writers_and_mirrors_that_wait_for_a_frozen_daemon()
    {
        await CreateHubAsync();
        using var driver = Drive();
        var next = driver.Watch(new WatchRequest { Network = Network });
        await Task.WhenAll(next(), AskAsync(driver));
        await driver.ApplyAsync(Network, Leaf(1));
        await next();

        _first.LoseAnswers();
        var (call, write) = (AskAsync(driver), driver.ApplyAsync(Network, Leaf(2)));
        await Eventually.HoldsAsync(async () => await RevisionAsync() == 3);

        await AssertClosingEndsAsync(driver, call, write, next());
        await AssertNoSocketIsLeftAsync();
    }

    [Fact]
    public async Task A_time_out_and_closing_end_what_is_still_connecting()
    {
        _first.BlackHole();
        using var driver = Drive();
        var hurried = driver.CommandAsync("Hurry", new CapacityRequest(), CapacityResponse.Parser);
        Assert.Equal("Timeout", (await Assert.ThrowsAsync<DriverException>(() => hurried)).Kind);

        var (call, write) = (AskAsync(driver), driver.ApplyAsync(Network));
        var watch = driver.Watch(new WatchRequest { Network = Network })();
        await Eventually.HoldsAsync(() => Task.FromResult(_first.OpenConnections >= 3));

        await AssertClosingEndsAsync(driver, call, write, watch);
        await (CanDropAHandshake ? AssertNoSocketIsLeftAsync() : Task.CompletedTask);
    }

    [Fact]
    public async Task Closing_leaves_no_socket_of_an_idle_writer_or_a_paused_mirror()
    {
        await CreateHubAsync();
        using var driver = Drive();
        await driver.ApplyAsync(Network, Leaf(1));
        await driver.CommandAsync("Pause", new WatchRequest { Network = Network }, Update.Parser);
        Assert.Equal(2, _first.OpenConnections);

        _first.BlackHole();
        await CloseAsync(driver);

        await AssertNoSocketIsLeftAsync();
    }

    private static Task<Update> CloseAsync(Driver driver) =>
        driver.CommandAsync("Close", new WatchRequest(), Update.Parser);

    private async Task AssertClosingEndsAsync(Driver driver, Task call, params Task[] streams)
    {
        await CloseAsync(driver);

        var ended = await Assert.ThrowsAsync<DriverException>(() => call);
        Assert.Equal((ErrorsOfClosing.Call, "The client is closed."), (ended.Kind, ended.Details.Message));
        foreach (var stream in streams)
        {
            var kind = (await Assert.ThrowsAsync<DriverException>(() => stream)).Kind;

            // One is a subclass of the other.
            Assert.Equal(ErrorsOfClosing.Stream, kind == "TaskCanceled" ? "OperationCanceled" : kind);
        }
    }

    private Task AssertNoSocketIsLeftAsync() =>
        Eventually.HoldsAsync(() => Task.FromResult(_first.OpenConnections + _second.OpenConnections == 0));
}
