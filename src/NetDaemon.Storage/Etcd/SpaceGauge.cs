using System.Globalization;
using Etcdserverpb;

namespace NetDaemon.Storage.Etcd;

/// <summary>A member's database in bytes: its file, which the quota bounds, and the part of that in use.</summary>
internal readonly record struct Space(long File, long InUse, long Quota)
{
    // Large values need pages in a row, so the file can grow while much of it is free.
    public bool IsNearQuota => InUse > Quota / 2 || File > Quota / 4 * 3;

    public bool IsAlmostFull => InUse > Quota / 4 * 3;
}

/// <summary>
/// Asks etcd how full it is. Its status lacks the quota before 3.6, and needs the root role in some releases, so its
/// metrics fill in. One call at a time.
/// </summary>
internal sealed class SpaceGauge(EtcdClient etcd)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private (EtcdConnection? Member, long Bytes) _quota;

    public async Task<Space> ReadAsync()
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(etcd.Closed);
        patience.CancelAfter(Patience);
        var member = etcd.Connection;
        var status = await StatusAsync(member, patience.Token);
        if (status is not null && (status.DbSizeQuota > 0 || _quota.Member == member))
        {
            return new(status.DbSize, status.DbSizeInUse, status.DbSizeQuota > 0 ? status.DbSizeQuota : _quota.Bytes);
        }

        var metrics = (await member.ReadMetricsAsync(patience.Token)).Split('\n');

        // A negative quota is none.
        _quota = (member, Metric("etcd_server_quota_backend_bytes") is > 0 and var quota ? quota : long.MaxValue);
        var file = Metric("etcd_mvcc_db_total_size_in_bytes");
        return new(file, Metric("etcd_mvcc_db_total_size_in_use_in_bytes"), _quota.Bytes);

        long Metric(string name) =>
            Array.Find(metrics, line => line.StartsWith($"{name} ", StringComparison.Ordinal)) is { } found
                ? (long)double.Parse(found.AsSpan(name.Length), CultureInfo.InvariantCulture)
                : throw new JournalException($"The metrics of {member.Endpoint.Authority} lack {name}.");
    }

    private static async Task<StatusResponse?> StatusAsync(EtcdConnection member, CancellationToken cancellation)
    {
        try
        {
            var headers = await member.Headers.WaitAsync(cancellation);
            return await member.Maintenance.StatusAsync(new(), headers, cancellationToken: cancellation);
        }
        catch (Exception refusal) when (refusal.IsDenied())
        {
            return null;
        }
    }
}
