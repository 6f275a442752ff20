using System.Globalization;
using Grpc.Core;
using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Reading;

/// <summary>Where a paged read goes on. It holds all that is needed, so any daemon can follow it.</summary>
/// <param name="Revision">The one that the first page was read at.</param>
/// <param name="Done">How far the earlier pages have come, in items or in revisions.</param>
/// <param name="Parts">How many parts of the next item they have held.</param>
internal readonly record struct PageToken(string History, ulong Revision, ulong Done = 0, int Parts = 0)
{
    /// <summary>Null for a first page.</summary>
    public static PageToken? Parse(string text, string history)
    {
        if (text.Length == 0)
        {
            return null;
        }

        if (text.Split('.') is not [var given, var revisionText, var doneText, var partsText]
            || !ulong.TryParse(revisionText, NumberStyles.None, CultureInfo.InvariantCulture, out var revision)
            || !ulong.TryParse(doneText, NumberStyles.None, CultureInfo.InvariantCulture, out var done)
            || !int.TryParse(partsText, NumberStyles.None, CultureInfo.InvariantCulture, out var parts))
        {
            throw RejectedException.Invalid("page_token", text, "is not the next_page_token of an answer");
        }

        return given == history
            ? new PageToken(history, revision, done, parts)
            : throw RejectedException.Because(
                StatusCode.Aborted, "page_token", text, "is of another history; start again from the first page");
    }

    public override string ToString() => $"{History}.{Revision}.{Done}.{Parts}";
}
