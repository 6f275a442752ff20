using Google.Protobuf;
using NetDaemon.Algorithms.Routing;
using NetDaemon.V1;

namespace NetDaemon.Engine.Routes;

/// <summary>Counts an answer's bytes as its routes are made, so that one far too large is never built.</summary>
internal sealed class AnswerSize(RouteLimits limits, CancellationToken cancellation)
{
    private long _bytes;

    public ScoredPath Count(ScoredPath route, int times = 1)
    {
        cancellation.ThrowIfCancellationRequested();
        _bytes += times * (1L + CodedOutputStream.ComputeMessageSize(route));
        return _bytes <= limits.AnswerBytes
            ? route
            : throw SearchLimitException.OfBytes("the answer", limits.AnswerBytes);
    }
}
