using System.Threading.Channels;
using NetDaemon.Agent.Ports;
using NetDaemon.Testing;

namespace NetDaemon.Clients.Tests.Agent;

public sealed class LinkReporterTests : IDisposable
{
    private const ulong ReportsRevision = 10;

    private readonly Channel<bool> _reports = Channel.CreateUnbounded<bool>();
    private readonly CancellationTokenSource _ending = new();

    [Fact]
    public async Task A_flapping_link_costs_one_failure_while_it_is_held_down()
    {
        var (reporter, running) = Start(holdDown: TimeSpan.FromHours(1));
        reporter.Observe(false);
        Assert.False(await NextAsync());

        for (var flap = 1; flap <= 21; flap++)
        {
            reporter.Observe(flap % 2 == 1);
            await Task.Delay(1);
        }

        await _ending.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => running);
        Assert.Equal(0, _reports.Reader.Count);
    }

    [Fact]
    public async Task Even_a_short_loss_is_reported_and_then_the_return()
    {
        var (reporter, _) = Start(holdDown: TimeSpan.FromMilliseconds(1));
        reporter.Observe(true);
        Assert.True(await NextAsync());

        reporter.Observe(false);
        reporter.Observe(true);

        Assert.Equal((false, true), (await NextAsync(), await NextAsync()));
    }

    [Fact]
    public async Task A_network_that_is_made_anew_hears_again_of_a_link_that_is_down()
    {
        var (reporter, _) = Start(holdDown: TimeSpan.FromHours(1));
        reporter.Observe(false);
        await NextAsync();

        reporter.Repeat();

        Assert.False(await NextAsync());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_report_that_is_refused_is_made_again(bool carrier)
    {
        var (reporter, _) = Start(holdDown: TimeSpan.Zero, refusals: 1);

        reporter.Observe(carrier);

        Assert.Equal((carrier, carrier), (await NextAsync(), await NextAsync()));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_daemon_that_later_says_otherwise_is_told_again(bool works)
    {
        var (reporter, _) = Start(holdDown: TimeSpan.Zero);
        reporter.Observe(works);
        await NextAsync();

        reporter.Compare(!works, ReportsRevision + 1);

        Assert.Equal(works, await NextAsync());
    }

    [Fact]
    public async Task Neither_older_news_nor_a_port_that_is_not_known_to_work_causes_a_report()
    {
        var (reporter, _) = Start(holdDown: TimeSpan.Zero);
        reporter.Observe(true);
        await NextAsync();

        reporter.Compare(false, ReportsRevision - 1);
        await Task.Delay(10);
        reporter.Observe(null);
        reporter.Compare(false, ReportsRevision + 1);
        await Task.Delay(10);
        reporter.Observe(false);

        Assert.False(await NextAsync());
    }

    public void Dispose()
    {
        _ending.Cancel();
        _ending.Dispose();
    }

    private (LinkReporter, Task) Start(TimeSpan holdDown, int refusals = 0)
    {
        var reporter = new LinkReporter(
            holdDown,
            retryAfter: TimeSpan.Zero,
            up => Task.FromResult<ulong?>(_reports.Writer.TryWrite(up) && --refusals < 0 ? ReportsRevision : null));
        return (reporter, reporter.RunAsync(_ending.Token));
    }

    private Task<bool> NextAsync() => _reports.Reader.ReadAsync().AsTask().WaitAsync(Netd.Patience);
}
