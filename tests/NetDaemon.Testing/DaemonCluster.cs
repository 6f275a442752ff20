using NetDaemon.V1;

namespace NetDaemon.Testing;

/// <summary>Real daemons on a real etcd, started all at once.</summary>
internal sealed class DaemonCluster : IAsyncDisposable
{
    // What a daemon says when etcd or another daemon fails, or when a loaded machine makes it seem so.
    private static readonly string[] SignsOfFaults =
        ["is not ready, and keeps trying", "goes back to what is on disk", "was not saved", "background task"];

    private readonly List<DaemonProcess> _daemons = [];
    private readonly List<EtcdProxy[]> _proxies = [];

    private DaemonCluster(EtcdProcess etcd) => Etcd = etcd;

    public EtcdProcess Etcd { get; }

    public IReadOnlyList<DaemonProcess> Daemons => _daemons;

    /// <summary>Who asks for the cluster's status.</summary>
    public Identity Operator { get; set; } = new();

    /// <param name="proxied">Gives each daemon its own proxies to etcd, so that it can be cut off.</param>
    /// <param name="flags">More flags of `serve`.</param>
    public static async Task<DaemonCluster> StartAsync(int daemons, int members, bool proxied, params string[] flags) =>
        await StartAsync(await EtcdProcess.StartAsync(members), daemons, proxied, flags);

    /// <param name="etcd">The cluster disposes of it.</param>
    public static async Task<DaemonCluster> StartAsync(
        EtcdProcess etcd, int daemons, bool proxied, params string[] flags)
    {
        var cluster = new DaemonCluster(etcd);
        var starting = Enumerable.Range(0, daemons).Select(_ =>
        {
            cluster._proxies.Add(proxied ? [.. etcd.Members.Select(member => new EtcdProxy(member.Url))] : []);
            var urls = proxied ? string.Join(',', cluster._proxies[^1].Select(proxy => proxy.Url)) : etcd.Urls;
            return DaemonProcess.StartAsync(daemon => daemon.ExpectedInLog = IsSignOfFault, ["--etcd", urls, .. flags]);
        }).ToList();
        await ((Task)Task.WhenAll(starting)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cluster._daemons.AddRange(starting.Where(start => start.IsCompletedSuccessfully).Select(start => start.Result));
        await (cluster._daemons.Count < daemons ? cluster.DisposeAsync() : default);
        await Task.WhenAll(starting);
        return cluster;
    }

    public static bool IsSignOfFault(string line) => SignsOfFaults.Any(line.Contains);

    public void CutOff(DaemonProcess daemon) => Array.ForEach(ProxiesOf(daemon), proxy => proxy.Silence());

    public void Reconnect(DaemonProcess daemon) => Array.ForEach(ProxiesOf(daemon), proxy => proxy.Resume());

    /// <param name="asked">By default the first that listens.</param>
    public async Task<ClusterStatusResponse> StatusAsync(DaemonProcess? asked = null)
    {
        using var client = Operator.Connect((asked ?? _daemons.First(daemon => daemon.IsListening)).Address);
        return await new ClusterService.ClusterServiceClient(client.Channel)
            .ClusterStatusAsync(new(), deadline: DaemonClient.Deadline);
    }

    /// <summary>Waits until the daemons that listen are the members, and share the networks evenly.</summary>
    public Task SettleAsync() => Eventually.HoldsAsync(async () =>
        await StatusAsync() is { Trouble: "" } status
        && status.Members.Select(member => new Uri(member.Address)).ToHashSet()
            .SetEquals(_daemons.Where(daemon => daemon.IsListening).Select(daemon => daemon.Address))
        && status.Members.Select(member => (int)member.OwnedNetworks).ToList() is var owned
        && owned.Sum() == status.Networks.Count && owned.Max() - owned.Min() <= 1);

    /// <summary>Waits until a daemon that listens owns the network.</summary>
    public async Task<DaemonProcess> OwnerOfAsync(string network)
    {
        DaemonProcess? owner = null;
        await Eventually.HoldsAsync(async () =>
        {
            var status = await StatusAsync();
            var id = status.Networks.SingleOrDefault(listed => listed.Name == network)?.Owner;
            owner = status.Members.SingleOrDefault(member => member.Id == id) is { } member
                ? _daemons.Find(daemon => daemon.IsListening && daemon.Address == new Uri(member.Address))
                : null;
            return owner is not null;
        });
        return owner!;
    }

    public DaemonProcess OtherThan(DaemonProcess daemon) =>
        _daemons.First(other => other != daemon && other.IsListening);

    public async ValueTask DisposeAsync()
    {
        try
        {
            await Task.WhenAll(_daemons.Select(daemon => daemon.DisposeAsync().AsTask()));
        }
        finally
        {
            _proxies.ForEach(proxies => Array.ForEach(proxies, proxy => proxy.Dispose()));
            await Etcd.DisposeAsync();
        }
    }

    private EtcdProxy[] ProxiesOf(DaemonProcess daemon) => _proxies[_daemons.IndexOf(daemon)];
}
