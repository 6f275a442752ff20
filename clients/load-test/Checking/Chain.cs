using NetDaemon.LoadTest.Wire;
using NetDaemon.V1;

namespace NetDaemon.LoadTest.Checking;

/// <summary>Holds an unfiltered watch to its chain of revisions, reading only the head of each update.</summary>
internal sealed class Chain
{
    private Head? _firstPart;

    /// <summary>That of the last whole update.</summary>
    public ulong Revision { get; private set; }

    public int Snapshots { get; private set; }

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
        Revision = first.Revision;
        Snapshots += first.Reset ? 1 : 0;
        return !first.Heartbeat;
    }

    private void Require(Head update)
    {
        if (Snapshots == 0 && !update.Reset)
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
