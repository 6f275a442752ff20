using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using NetDaemon.Server.Common;
using NetDaemon.Server.Settings;
using NetDaemon.Server.Telemetry;
using NetDaemon.Storage;
using NetDaemon.Storage.Etcd;
using NetDaemon.Storage.V1;

namespace NetDaemon.Server.Cluster;

/// <summary>This daemon's time in the cluster, from joining to leaving. It is ready while it is in touch.</summary>
internal sealed class Membership(
    ClusterNetworks networks, DaemonOptions options, FailureLog failures, IHostApplicationLifetime lifetime)
    : IHealthCheck
{
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan LongestHandOver = TimeSpan.FromSeconds(2);

    private readonly EtcdJournal _journal = networks.Journal;
    private readonly ILogger _logger = networks.Context.Logger;
    private readonly OwnerBalancer _balancer = new(networks);
    private readonly CancellationToken _stopping = lifetime.ApplicationStopping;
    private string? _address;
    private bool _wasInTouch = true;

    // Why the present step of joining has failed so far.
    private volatile string? _obstacle;

    private bool IsInTouch => networks.Barrier.Age < LongestSilence;

    /// <summary>
    /// Ends once the daemon has read every network and is a member. It throws where etcd refuses it. Where etcd does
    /// not answer, it ends and the daemon keeps trying.
    /// </summary>
    public async Task JoinAsync(Uri listening)
    {
        _journal.Store.Etcd.Failed += failures.Report;
        var first = _journal.CheckFormatAsync();
        await first.WaitAsync(_stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _stopping.ThrowIfCancellationRequested();
        if (first.Exception?.InnerException is JournalException { IsRefusal: true } refusal)
        {
            throw refusal;
        }

        var impatient = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var joining = JoinAsync(listening, first, impatient);
        await await Task.WhenAny(joining, impatient.Task);
        _ = ReportIfFailsAsync(joining);
    }

    /// <summary>Hands its networks over while its calls end, and then gives its lease back.</summary>
    public async Task LeaveAsync(Task callsEnded)
    {
        if (_address is not null && IsInTouch)
        {
            using var patience = new CancellationTokenSource(LongestHandOver);
            try
            {
                await HandOverAsync(patience.Token).WaitAsync(patience.Token);
            }
            catch (Exception failure)
            {
                var cause = failure is OperationCanceledException ? "It took too long." : failure.Message;
                failures.Report("handover", $"The other daemons take the networks once this one has gone. {cause}");
            }
        }

        await callsEnded;
        await OwnThread.Run(_journal.Dispose);
    }

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken) =>
        Task.FromResult(
            _obstacle is { } obstacle ? HealthCheckResult.Unhealthy($"It cannot join the daemon cluster. {obstacle}")
            : !IsInTouch ? HealthCheckResult.Unhealthy(networks.Barrier.Failure.Message)
            : _address is null ? HealthCheckResult.Unhealthy("It is reading the daemon cluster's networks.")
            : _journal.Warning is { } warning ? HealthCheckResult.Degraded(warning)
            : HealthCheckResult.Healthy());

    /// <summary>For when the start has stopped waiting for it.</summary>
    private async Task ReportIfFailsAsync(Task joining)
    {
        try
        {
            await joining;
        }
        catch (Exception failure) when (!_stopping.IsCancellationRequested)
        {
            failures.Report("join", _obstacle = $"{failure.Message.TrimEnd('.')}. Restart the daemon.");
        }
    }

    private async Task JoinAsync(Uri listening, Task first, TaskCompletionSource impatient)
    {
        await RetryAsync(first, _journal.CheckFormatAsync, impatient);
        _ = Task.WhenAll(networks.Feed.RunAsync(), networks.Barrier.RunAsync());
        await RetryAsync(PassAsync(), PassAsync, impatient);
        await Task.WhenAll(networks.Replicas.Select(replica => replica.Settled)).WaitAsync(_stopping);
        networks.Loaded.SetResult();

        // A full etcd takes no new member, and sweeping makes room.
        _ = RepeatAsync("sweep", TimeSpan.FromSeconds(5), _journal.SweepAsync);
        var member = new Member { Address = $"{options.Access.Scheme}://{AddressOf(listening)}" };
        await RetryAsync(AnnounceAsync(), AnnounceAsync, impatient);
        await RetryAsync(PassAsync(), PassAsync, impatient);
        _logger.Joined(networks.Self, _address = member.Address);
        _ = Task.WhenAll(
            RepeatAsync("ownership", TimeSpan.FromMilliseconds(100), _balancer.BalanceAsync),
            RepeatAsync("trim", TimeSpan.FromSeconds(1), _balancer.TrimAsync),
            RepeatAsync("clock", TimeSpan.FromSeconds(1), _balancer.RestoreClockAsync));

        Task AnnounceAsync() => _journal.MemberLease.AnnounceAsync(member);

        Task PassAsync() => networks.Barrier.PassAsync(EtcdClient.Patience, _stopping);
    }

    private async Task RetryAsync(Task attempt, Func<Task> again, TaskCompletionSource impatient)
    {
        for (; ; attempt = again())
        {
            try
            {
                await attempt.WaitAsync(_stopping);
                _obstacle = null;
                return;
            }
            catch (JournalException failure)
            {
                if (failure.Message != _obstacle)
                {
                    _logger.OutOfTouch(_obstacle = failure.Message);
                }

                impatient.TrySetResult();
                await Task.Delay(failure.IsRefusal ? LongestSilence : TimeSpan.Zero, _stopping);
            }
        }
    }

    private async Task RepeatAsync(string task, TimeSpan period, Func<Task> chore)
    {
        while (true)
        {
            await Task.Delay(period, _stopping);
            try
            {
                NoteTouch();
                await (networks.IsCurrent ? chore() : Task.CompletedTask);
            }
            catch (Exception failure) when (!_stopping.IsCancellationRequested)
            {
                failures.Report(task, failure.Message);
            }
        }
    }

    private void NoteTouch()
    {
        var isInTouch = IsInTouch;
        switch (Interlocked.Exchange(ref _wasInTouch, isInTouch), isInTouch)
        {
            case (true, false):
                _logger.OutOfTouch(networks.Barrier.Failure.Message);
                break;
            case (false, true):
                _logger.BackInTouch();
                break;
        }
    }

    private async Task HandOverAsync(CancellationToken cancellation)
    {
        await _journal.MemberLease.AnnounceAsync(new Member { Address = _address, Leaving = true });
        await _balancer.HandOverAllAsync(cancellation);
    }

    /// <summary>A daemon that listens on every address gives the one from which it reaches etcd.</summary>
    private string AddressOf(Uri listening)
    {
        var (cluster, host) = (options.Cluster!, options.Listen.Address);
        if (cluster.Advertise is null && (host.Equals(IPAddress.Any) || host.Equals(IPAddress.IPv6Any)))
        {
            // Connecting a datagram socket chooses a route, and sends nothing.
            using var probe = new Socket(SocketType.Dgram, ProtocolType.Udp);
            var etcd = _journal.Store.Etcd.Connection.Endpoint;
            probe.Connect(etcd.DnsSafeHost, etcd.Port);
            host = ((IPEndPoint)probe.LocalEndPoint!).Address;
            host = host.IsIPv4MappedToIPv6 ? host.MapToIPv4() : host;
        }

        return cluster.Advertise is not { } given ? new IPEndPoint(host, listening.Port).ToString()
            : given.EndsWith(":0", StringComparison.Ordinal) ? $"{given[..^1]}{listening.Port}"
            : given;
    }
}
