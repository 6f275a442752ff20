using System.Collections.Concurrent;
using Grpc.Core;
using NetDaemon.Engine;
using NetDaemon.Engine.Events;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Engine.Topologies;
using NetDaemon.Server.Networks;
using NetDaemon.V1;
using static NetDaemon.Engine.RejectedException;

namespace NetDaemon.Server.Access;

/// <summary>Confines what a node's token applies to failing and restoring that node's links. For any thread.</summary>
internal sealed class NodeWrites(NetworkRegistry networks, DaemonOptions options)
{
    // A network remembers only so many producers, and one router must not push the others out.
    private const int ProducersPerMinute = 64;

    private readonly ConcurrentDictionary<string, RecentProducers> _producers = new();

    /// <summary>Leaves in an answer what the node's watch would show.</summary>
    public static void Narrow(ApplyResponse answer, string node)
    {
        var own = answer.Trees.Select(new WatchFilter(null, node, false).Narrow).OfType<TreeDelta>().ToList();
        answer.Trees.Clear();
        answer.Trees.Add(own);
    }

    /// <summary>Throws unless the node may make the request, and moves its producer among the node's own.</summary>
    public async Task AdmitAsync(ApplyRequest request, string node, CancellationToken cancellation)
    {
        if (request.ReportConnectivity)
        {
            throw Because(StatusCode.PermissionDenied, "report_connectivity", null, "is not for a node's token");
        }

        // A request with too many events is left to its rejection by name.
        var events = request.Events.Take(options.Limits.Events).ToList();
        await networks.CatchUpAsync(request.Network, cancellation);
        var foreign = await networks.Get(request.Network).ReadAsync(
            engine => events.FindIndex(change => !IsOwn(change, node, engine.State.Topology)), cancellation);
        if (foreign >= 0)
        {
            var refusal = Because(StatusCode.PermissionDenied, "event", null,
                $"the token may only fail and restore links of node {Show(node)}, by their id or ends");
            refusal.EventIndex = foreign;
            throw refusal;
        }

        if (request.Producer.Length > 0)
        {
            Require.Id("producer", request.Producer, mostBytes: 1024);

            // A request that another replica passes on has the prefix already.
            var prefix = $"node:{node.Length}:{node}:";
            var isMoved = request.Producer.StartsWith(prefix, StringComparison.Ordinal);
            request.Producer = isMoved ? request.Producer : prefix + request.Producer;
            _producers.GetOrAdd(node, _ => new RecentProducers()).Add(request.Producer, options.Time);
        }
    }

    /// <summary>What does not exist is refused like what is another's, so that a refusal tells nothing.</summary>
    private static bool IsOwn(Event change, string node, Topology topology)
    {
        try
        {
            return (change.FailLink ?? change.RestoreLink) switch
            {
                { Ends: { } ends } selector when ends.A == node || ends.B == node =>
                    LinkSelection.Of("", selector, topology) is { Declared.Count: > 0 } or { Implicit: not null },
                { ByCase: LinkSelector.ByOneofCase.Id } selector =>
                    topology.Links[Require.Link("", selector.Id, topology)] is var link
                    && topology.Nodes.Find(node) is var own && (link.A == own || link.B == own),
                _ => false,
            };
        }
        catch (RejectedException)
        {
            return false;
        }
    }

    private sealed class RecentProducers
    {
        private readonly HashSet<string> _names = [];
        private long _since;

        public void Add(string name, TimeProvider time)
        {
            lock (_names)
            {
                if (_names.Count == 0 || time.GetElapsedTime(_since) > TimeSpan.FromMinutes(1))
                {
                    _names.Clear();
                    _since = time.GetTimestamp();
                }

                if (_names.Count == ProducersPerMinute && !_names.Contains(name))
                {
                    throw Exhausted(
                        "producer", null, $"a node's token may use at most {ProducersPerMinute} names in a minute");
                }

                _names.Add(name);
            }
        }
    }
}
