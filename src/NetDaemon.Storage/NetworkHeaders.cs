using NetDaemon.Storage.V1;

namespace NetDaemon.Storage;

internal static class NetworkHeaders
{
    extension(NetworkHeader header)
    {
        /// <summary>The `history` that clients see. The journal goes by <see cref="NetworkHeader.History"/>.</summary>
        public string HistoryOfCursors => header.CursorHistory.Length > 0 ? header.CursorHistory : header.History;
    }
}
