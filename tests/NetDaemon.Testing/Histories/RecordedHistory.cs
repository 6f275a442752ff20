using Grpc.Core;

namespace NetDaemon.Testing.Histories;

/// <summary>Names a request, and can be read from its events.</summary>
internal readonly record struct Stamp(string Producer, ulong Sequence)
{
    public override string ToString() => $"{Producer}-{Sequence}";
}

/// <summary>An answer that a writer got.</summary>
/// <param name="Events">A digest of the request's events.</param>
internal sealed record Answer(long Time, Stamp Request, ulong Revision, int Events)
{
    public bool IsDuplicate { get; init; }

    public StatusCode Rejection { get; init; }
}

internal enum UpdateKind
{
    Delta,
    Snapshot,
    Heartbeat,
}

/// <summary>A whole update that a subscriber got.</summary>
/// <param name="Trees">A digest of the trees that the subscriber holds after it.</param>
/// <param name="Summaries">A digest of their summaries.</param>
internal sealed record Sighting(long Time, UpdateKind Kind, ulong Revision, ulong Previous, int Trees, int Summaries)
{
    public string History { get; init; } = "";

    /// <summary>The request whose events a delta carries.</summary>
    public Stamp Request { get; init; }

    public int Events { get; init; }

    /// <summary>Its parts were not all of one update.</summary>
    public bool IsTorn { get; init; }
}

/// <summary>A network's status, as a reader got it.</summary>
internal sealed record Reading(long Started, long Ended, string History, ulong Revision, int Summaries);

/// <summary>What one network's clients saw, each in its own order. Times are of the stopwatch.</summary>
internal sealed record RecordedHistory(string Network)
{
    public List<List<Answer>> Writers { get; init; } = [];

    /// <summary>Each goes on across its streams.</summary>
    public List<List<Sighting>> Subscribers { get; init; } = [];

    public List<List<Reading>> Readers { get; init; } = [];

    /// <summary>Read after the last answer.</summary>
    public Reading Last { get; set; } = null!;

    public IEnumerable<Answer> Answers => Writers.SelectMany(answers => answers);

    public IEnumerable<Sighting> Sightings => Subscribers.SelectMany(sightings => sightings);

    public IEnumerable<Reading> Readings => Readers.SelectMany(readings => readings).Append(Last);

    /// <summary>The snapshots that subscribers got although they had a cursor.</summary>
    public int LateSnapshots =>
        Subscribers.Sum(sightings => sightings.Skip(1).Count(seen => seen.Kind == UpdateKind.Snapshot));
}
