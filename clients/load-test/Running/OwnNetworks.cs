using System.Collections.Concurrent;
using System.Security.Cryptography;
using Grpc.Core;
using NetDaemon.LoadTest.Workloads;
using NetDaemon.V1;

namespace NetDaemon.LoadTest.Running;

/// <summary>The networks of one run, under names that nothing else has.</summary>
internal sealed class OwnNetworks(NetworkService.NetworkServiceClient daemon)
{
    private const int AtOnce = 8;
    private static readonly TimeSpan RemovalPatience = TimeSpan.FromSeconds(20);

    private readonly string _prefix = $"bench-{RandomNumberGenerator.GetHexString(8, lowercase: true)}-";

    /// <summary>Also those whose load broke off, since they may be there all the same.</summary>
    private readonly ConcurrentDictionary<string, bool> _names = [];

    public async Task<NetworkStatus[]> CreateAsync(int count, Scenario scenario, CancellationToken cancellation)
    {
        var statuses = new NetworkStatus[count];
        var options = new ParallelOptions { MaxDegreeOfParallelism = AtOnce, CancellationToken = cancellation };
        await Parallel.ForAsync(0, count, options, async (index, ending) =>
        {
            var name = $"{_prefix}{index + 1}";
            _names[name] = true;
            try
            {
                statuses[index] = await daemon.LoadAsync(name, scenario, ending);
            }
            catch (RpcException refusal) when (refusal.StatusCode is StatusCode.AlreadyExists
                or StatusCode.PermissionDenied or StatusCode.Unauthenticated)
            {
                _names.TryRemove(name, out _);
                throw;
            }
        });
        return statuses;
    }

    /// <summary>Gives null, or says what is left and why.</summary>
    public async Task<string?> RemoveAsync()
    {
        string? cause = null;
        var options = new ParallelOptions { MaxDegreeOfParallelism = AtOnce };
        await Parallel.ForEachAsync(_names.Keys.TakeWhile(_ => cause is null), options, async (name, ending) =>
        {
            try
            {
                await daemon.DeleteNetworkAsync(
                    new() { Name = name }, deadline: DateTime.UtcNow + RemovalPatience, cancellationToken: ending);
            }
            catch (RpcException error)
            {
                cause = error.StatusCode == StatusCode.NotFound ? cause : $"{error.StatusCode} {error.Status.Detail}";
            }
        });
        return cause is null
            ? null
            : $"The networks named {_prefix}* may be left ({cause.Trim()}). `netd network delete` removes them.";
    }
}
