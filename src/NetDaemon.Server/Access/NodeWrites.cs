using System.Collections.Concurrent;
using Grpc.Core;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Snapshots;
using NetDaemon.Server.Settings;
using NetDaemon.V1;
using static NetDaemon.Engine.Model.RejectedException;

namespace NetDaemon.Server.Access;

/// <summary>
/// Confines a node's token in its producers and answers; the engine judges its events, in their turn. For any thread.
/// </summary>
internal sealed class NodeWrites(DaemonOptions options)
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
    public void Admit(ApplyRequest request, string node)
    {
        if (request.ReportConnectivity)
        {
            throw Because(StatusCode.PermissionDenied, "report_connectivity", null, "is not for a node's token");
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
