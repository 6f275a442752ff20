using System.Diagnostics;
using Grpc.Core;
using NetDaemon.V1;

namespace NetDaemon.Testing.Histories;

/// <summary>A subscriber that resumes by its cursor. It judges nothing, and notes what it holds.</summary>
internal sealed class RecordingSubscriber(string network)
{
    private readonly Dictionary<(string Tree, string Node), int> _placements = [];
    private readonly Dictionary<string, TreeSummary> _summaries = [];

    public List<Sighting> Sightings { get; } = [];

    /// <summary>Ends once the last revision is known, and has been seen.</summary>
    public async Task RunAsync(Visit visit, Task<ulong> last)
    {
        var cursor =
            Sightings is [.., var seen] ? new Cursor { History = seen.History, Revision = seen.Revision } : null;
        using var call = visit.Networks.Watch(
            new WatchRequest { Network = network, After = cursor, IncludeEvents = true },
            cancellationToken: visit.Token);
        List<Update> parts = [];
        while (true)
        {
            var news = call.ResponseStream.MoveNext();
            await Task.WhenAny(news, last);
            if (last.IsCompleted && Sightings.Count > 0 && Sightings[^1].Revision >= await last)
            {
                return;
            }

            var response = await news
                ? call.ResponseStream.Current
                : throw new InvalidOperationException($"A watch of {network} ended with OK.");
            visit.Heard();
            foreach (var part in response.Updates)
            {
                parts.Add(part);
                if (!part.More)
                {
                    Record(response.History, parts);
                    parts.Clear();
                }
            }
        }
    }

    private void Record(string history, List<Update> parts)
    {
        var (first, time) = (parts[0], Stopwatch.GetTimestamp());
        if (first.Reset)
        {
            _placements.Clear();
            _summaries.Clear();
        }

        foreach (var delta in parts.SelectMany(part => part.Trees))
        {
            Install(delta);
        }

        var kind = first.Reset ? UpdateKind.Snapshot : first.Heartbeat ? UpdateKind.Heartbeat : UpdateKind.Delta;
        var events = parts.SelectMany(part => part.Events);
        var trees = _placements.Aggregate(0, (digest, held) => digest ^ HashCode.Combine(held.Key, held.Value));
        Sightings.Add(
            new Sighting(time, kind, first.Revision, first.PreviousRevision, trees, Workload.Digest(_summaries))
            {
                History = string.Intern(history),
                Request = kind == UpdateKind.Delta ? Workload.StampOf(events) : default,
                Events = Workload.Digest(events),
                IsTorn = parts.Skip(1).Any(part => part.Revision != first.Revision || part.Reset),
            });
    }

    private void Install(TreeDelta delta)
    {
        _summaries[delta.Tree] = delta.Summary ?? _summaries.GetValueOrDefault(delta.Tree, new TreeSummary());
        foreach (var change in delta.Changes)
        {
            _placements[(delta.Tree, change.Node)] = Workload.Digest([new Placement(change) { PreviousParent = "" }]);
            if (change.State == PlacementState.Removed)
            {
                _placements.Remove((delta.Tree, change.Node));
            }
        }
    }
}
