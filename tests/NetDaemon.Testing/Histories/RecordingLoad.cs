namespace NetDaemon.Testing.Histories;

/// <summary>
/// Creates networks, and keeps writers, subscribers and readers busy on them through any fault, at whichever
/// addresses there are. What they saw is for <see cref="HistoryChecker"/>.
/// </summary>
internal sealed class RecordingLoad : IAsyncDisposable
{
    private readonly CancellationTokenSource _finishing = new();
    private readonly CancellationTokenSource _abandoned = new();
    private readonly TaskCompletionSource _failed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly List<NetworkLoad> _networks;
    private readonly Task<RecordedHistory[]> _running;

    /// <param name="addresses">Asked before each connection, from any thread. It may give none for a while.</param>
    public RecordingLoad(LoadShape shape, Func<IReadOnlyList<Uri>> addresses)
    {
        var roaming = new Roaming(addresses, shape.Silence, _abandoned.Token);
        _networks = [.. shape.Networks.Select(network => new NetworkLoad(network, shape, roaming))];
        _running = Task.WhenAll(
            _networks.Select(network => Watched(Task.Run(() =>
                network.RunAsync(client => Watched(Task.Run(client)), _finishing.Token)))));
    }

    /// <summary>A load on those of these daemons that run, across their restarts.</summary>
    public RecordingLoad(LoadShape shape, params IReadOnlyList<DaemonProcess> daemons)
        : this(shape, () => [.. daemons.Where(daemon => daemon.IsListening).Select(daemon => daemon.Address)])
    {
    }

    /// <summary>How many requests have their answer.</summary>
    public int Answered => _networks.Sum(network => network.Writers.Sum(writer => writer.Answered));

    /// <summary>
    /// Waits until each writer has so many more answers. With more than a window's worth, some are of new requests.
    /// </summary>
    public async Task ProgressAsync(int answers = 50)
    {
        var goals = _networks.SelectMany(network => network.Writers)
            .Select(writer => (Writer: writer, Answers: writer.Answered + answers)).ToList();
        await UnlessFailed(PollAsync());

        async Task PollAsync()
        {
            while (goals.Exists(goal => goal.Writer.Answered < goal.Answers))
            {
                await Task.Delay(5, _abandoned.Token);
            }
        }
    }

    /// <summary>Gets every request answered and every subscriber up to date, and gives the histories.</summary>
    public async Task<RecordedHistory[]> FinishAsync()
    {
        await _finishing.CancelAsync();
        await UnlessFailed(_running);
        return await _running;
    }

    /// <summary>Finishes, and holds each history to every guarantee.</summary>
    public async Task<RecordedHistory[]> CheckAsync(ulong keptRevisions = ulong.MaxValue)
    {
        var histories = await FinishAsync();
        Array.ForEach(histories, history => history.Check(keptRevisions));
        return histories;
    }

    public async ValueTask DisposeAsync()
    {
        await _abandoned.CancelAsync();
        await ((Task)_running).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _finishing.Dispose();
        _abandoned.Dispose();
    }

    private T Watched<T>(T client)
        where T : Task
    {
        client.ContinueWith(
            failed => _failed.TrySetException(failed.Exception!.InnerExceptions),
            default,
            TaskContinuationOptions.OnlyOnFaulted,
            TaskScheduler.Default);
        return client;
    }

    private async Task UnlessFailed(Task task) => await await Task.WhenAny(_failed.Task, task).WaitAsync(Netd.Patience);
}
