using System.Runtime.CompilerServices;
using Grpc.Core;
using NetDaemon.V1;

namespace NetDaemon.Client;

/// <summary>
/// A copy of a network's trees. It changes only while <see cref="FollowAsync"/> is asked for the next update, so the
/// loop's body always sees one whole revision. For one reader at a time.
/// </summary>
public sealed class Mirror
{
    private readonly NetdClient _client;
    private readonly WatchRequest _request;
    private readonly Dictionary<string, MirroredTree> _trees = [];

    internal Mirror(NetdClient client, WatchRequest request)
    {
        _client = client;
        _request = request.After is null
            ? request.Clone()
            : throw new ArgumentException(
                "A mirror starts from a snapshot, so `after` must be unset.", nameof(request));
    }

    /// <summary>Null before the first snapshot.</summary>
    public Cursor? Cursor { get; private set; }

    public IReadOnlyDictionary<string, MirroredTree> Trees => _trees;

    /// <summary>
    /// For a request with a node and <c>WithCauses</c>: that node's links, and what holds each down. Otherwise null,
    /// as it is from a daemon that knows no causes.
    /// </summary>
    public OwnLinks? OwnLinks { get; private set; }

    /// <summary>
    /// Gives a snapshot and then each revision, with its parts joined, once the mirror holds it. After the first
    /// snapshot it waits for a daemon for ever. A second call goes on where the first stopped.
    /// </summary>
    /// <param name="heartbeats">Also give the heartbeats that move only the cursor.</param>
    public async IAsyncEnumerable<Update> FollowAsync(
        bool heartbeats = false, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(cancellation, _client.Closed);
        WatchCall? call = null;
        try
        {
            while (true)
            {
                var retry = Cursor is null ? Retry.Patiently : Retry.Forever;
                var update = await _client.Failover.RunAsync(retry, NextAsync, ending.Token).ConfigureAwait(false);
                if (heartbeats || !update.Heartbeat || update.OwnLinks is not null)
                {
                    yield return update;
                }
            }
        }
        finally
        {
            call?.Dispose();
        }

        async ValueTask<Update> NextAsync(Uri address)
        {
            call ??= new WatchCall(_client.Connect(address, pings: false), _request.Clone(), _client.Options.Silence);
            try
            {
                return Install(await call.ReadAsync(ending.Token).ConfigureAwait(false), call.History);
            }
            catch (RpcException)
            {
                call.Dispose();
                call = null;
                throw;
            }
        }
    }

    private Update Install(List<Update> parts, string history)
    {
        var update = Parts.Join(parts);
        if (parts.Skip(1).Any(part => part.Reset || part.Revision != update.Revision) || !Continues(update, history))
        {
            // Only a snapshot can be trusted now.
            _request.After = null;
            throw Faults.Broken($"Revision {update.Revision} does not follow revision {Cursor?.Revision}.");
        }

        if (update.Reset)
        {
            _trees.Clear();
        }

        OwnLinks = update.OwnLinks ?? (update.Reset ? null : OwnLinks);
        foreach (var delta in update.Trees)
        {
            if (delta.Deleted)
            {
                _trees.Remove(delta.Tree);
                continue;
            }

            var tree = delta.Spec is null ? _trees[delta.Tree] : _trees[delta.Tree] = new MirroredTree(delta.Spec);
            tree.Install(delta, _request.Node);
        }

        _request.After = new Cursor { History = history, Revision = update.Revision };
        Cursor = _request.After.Clone();
        return update;
    }

    private bool Continues(Update update, string history) => update.Reset
        || (_request.After is { } held && held.History == history && held.Revision == update.PreviousRevision
            && (update.Revision > held.Revision || (update.Heartbeat && update.Revision == held.Revision))
            && update.Trees.All(delta => delta.Deleted || delta.Spec is not null || _trees.ContainsKey(delta.Tree)));
}
