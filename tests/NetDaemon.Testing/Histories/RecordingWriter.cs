using System.Diagnostics;
using Grpc.Core;
using NetDaemon.V1;

namespace NetDaemon.Testing.Histories;

/// <summary>A producer that pipelines its requests, and sends again those that a broken stream left open.</summary>
internal sealed class RecordingWriter(string network, string producer, LoadShape shape)
{
    private ulong _sent;
    private int _answered;

    public List<Answer> Answers { get; } = [];

    /// <summary>For any thread.</summary>
    public int Answered => Volatile.Read(ref _answered);

    /// <summary>Ends when it wants no more, and all that it ever sent is answered.</summary>
    public async Task RunAsync(Visit visit, Func<bool> wantsMore)
    {
        using var call = visit.Networks.Apply(cancellationToken: visit.Token);
        var open = new Queue<ApplyRequest>();
        while (true)
        {
            for (var next = (ulong)(Answers.Count + open.Count + 1);
                open.Count < shape.Window && (next <= _sent || wantsMore());
                next++)
            {
                _sent = Math.Max(_sent, next);
                var request = Workload.RequestOf(network, new Stamp(producer, next), shape.BallastBytes);
                open.Enqueue(request);
                await call.RequestStream.WriteAsync(request);
                await Task.Delay(next % (ulong)shape.Window == 0 ? shape.Rest : TimeSpan.Zero);
            }

            if (!open.TryDequeue(out var oldest))
            {
                return;
            }

            Record(oldest, await call.ResponseStream.MoveNext()
                ? call.ResponseStream.Current
                : throw new InvalidOperationException($"The stream of {producer} ended with OK, and owes answers."));
            visit.Heard();
        }
    }

    private void Record(ApplyRequest request, ApplyResponse response)
    {
        var stamp = new Stamp(producer, response.Sequence);
        Answers.Add(new Answer(Stopwatch.GetTimestamp(), stamp, response.Revision, Workload.Digest(request.Events))
        {
            IsDuplicate = response.Duplicate,
            Rejection = (StatusCode)(response.Rejection?.Code ?? 0),
        });
        Interlocked.Increment(ref _answered);
    }
}
