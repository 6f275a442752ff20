using System.Diagnostics.CodeAnalysis;
using Etcdserverpb;
using Grpc.Core;
using Member = NetDaemon.Storage.V1.Member;

namespace NetDaemon.Storage.Etcd;

/// <summary>
/// Keeps this process among the members, by its one lease. A lease that lapses is replaced, and the member comes back
/// under its old id, with the networks that nobody took meanwhile. No write's safety rests on the lease.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The semaphore holds no handle, and late callers still use it.")]
internal sealed class MemberLease(Store store, int leaseSeconds)
{
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(500);

    private readonly SemaphoreSlim _turn = new(1);
    private Member? _wanted = new() { FormatVersion = FormatVersions.Latest };
    private Member? _published;
    private long _lease;
    private int _started;

    /// <summary>Ends once it is a member.</summary>
    public Task JoinAsync() => _published is null ? RefreshAsync(renew: false) : Task.CompletedTask;

    /// <summary>If this fails, it is made good later.</summary>
    public Task AnnounceAsync(Member member)
    {
        _wanted = new Member(member) { FormatVersion = FormatVersions.Latest };
        return RefreshAsync(renew: false);
    }

    public async Task LeaveAsync()
    {
        _wanted = null;
        if (_lease != 0)
        {
            await store.Etcd.CallAsync((connection, call) =>
                connection.Leases.LeaseRevokeAsync(new LeaseRevokeRequest { ID = _lease }, call).ResponseAsync);
            _lease = 0;
        }
    }

    private async Task KeepAsync()
    {
        while (true)
        {
            await Task.Delay(Period, store.Etcd.Closed);
            await store.Etcd.TryAsync("lease", RefreshAsync(renew: true));
        }
    }

    private async Task RefreshAsync(bool renew)
    {
        if (Interlocked.Exchange(ref _started, 1) == 0)
        {
            _ = KeepAsync();
        }

        if (!await _turn.WaitAsync(EtcdClient.Patience))
        {
            throw store.Etcd.Unavailable();
        }

        try
        {
            var isHeld = _lease != 0 && (!renew || await store.Etcd.CallAsync(RenewAsync));
            if (!isHeld && _wanted is not null)
            {
                if (_lease != 0)
                {
                    store.Etcd.Report("lease", "The lease has lapsed, so other daemons may have taken the networks.");
                }

                (_lease, _published) = (0, null);
                _lease = (await store.Etcd.CallAsync((connection, call) =>
                    connection.Leases.LeaseGrantAsync(new() { TTL = leaseSeconds }, call).ResponseAsync)).ID;
            }

            if (_wanted is { } wanted && !wanted.Equals(_published))
            {
                await store.Etcd.RunAsync(Ops.Put(Keys.In(store.Keys.Members, store.Self), wanted, _lease));
                _published = wanted;
            }
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>False where the lease has lapsed. A stream for each renewal gives each a deadline.</summary>
    private async Task<bool> RenewAsync(EtcdConnection connection, CallOptions options)
    {
        using var call = connection.Leases.LeaseKeepAlive(options);
        await call.RequestStream.WriteAsync(new LeaseKeepAliveRequest { ID = _lease });
        await call.RequestStream.CompleteAsync();
        return (await call.ResponseStream.ReadAllAsync().ToListAsync()).Single().TTL > 0;
    }
}
