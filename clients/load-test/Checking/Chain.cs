using NetDaemon.LoadTest.Wire;
using NetDaemon.V1;

namespace NetDaemon.LoadTest.Checking;

/// <summary>Holds an unfiltered watch to its chain of revisions, reading only the head of each update.</summary>
/// <param name="resumed">The revision of the cursor that the watch resumes from, if it does.</param>
internal sealed class Chain(ulong? resumed = null)
{
    private Head? _firstPart;

    /// <summary>That of the last whole update.</summary>
    public ulong Revision { get; private set; } = resumed ?? 0;

    /// <summary>Whether a whole update has come, if only a heartbeat.</summary>
    public bool HasBegun { get; private set; }

    /// <summary>How often the reader fell behind the kept history, and got a new snapshot.</summary>
    public int Relapses { get; private set; }

    /// <summary>Takes a part, and says whether it completes a snapshot or a revision.</summary>
    public bool Take(ReadOnlySpan<byte> update)
    {
        var part = Head.Of(update);
        if (_firstPart is { } begun && (part.Revision != begun.Revision || part.Reset))
        {
            throw Promise.Broken(Promise.Whole, $"revision {begun.Revision} lacks its last part");
        }

        var first = _firstPart ?? part;
        _firstPart = part.More ? first : null;
        if (part.More)
        {
            return false;
        }

        Require(first);
        Relapses += first.Reset && HasBegun ? 1 : 0;
        (Revision, HasBegun) = (first.Revision, true);
        return !first.Heartbeat;
    }

    private void Require(Head update)
    {
        if (!HasBegun && resumed is null && !update.Reset)
        {
            throw Promise.Broken(Promise.Whole, $"revision {update.Revision} came before any snapshot");
        }

        var next = update.Heartbeat || update.Reset ? Revision : Revision + 1;
        if (update.Revision < next)
        {
            throw Promise.Broken(Promise.Once, $"revision {update.Revision} came after {Revision}");
        }

        if (!update.Reset && (update.Revision > next || update.Previous != Revision))
        {
            throw Promise.Broken(
                Promise.Gapless,
                $"revision {update.Revision} came after {Revision}, and says that it follows {update.Previous}");
        }
    }

    private record struct Head(ulong Revision, ulong Previous, bool Reset, bool More, bool Heartbeat)
    {
        public static Head Of(ReadOnlySpan<byte> update)
        {
            var head = default(Head);
            for (var fields = new Fields(update); fields.MoveNext();)
            {
                switch (fields.Number)
                {
                    case Update.RevisionFieldNumber:
                        head.Revision = fields.Value;
                        break;
                    case Update.PreviousRevisionFieldNumber:
                        head.Previous = fields.Value;
                        break;
                    case Update.ResetFieldNumber:
                        head.Reset = fields.Value != 0;
                        break;
                    case Update.MoreFieldNumber:
                        head.More = fields.Value != 0;
                        break;
                    case Update.HeartbeatFieldNumber:
                        head.Heartbeat = fields.Value != 0;
                        break;
                }
            }

            return head;
        }
    }
}
