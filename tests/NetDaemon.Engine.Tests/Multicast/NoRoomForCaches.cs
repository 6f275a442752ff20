using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Tests.Multicast;

/// <summary>Refuses nothing, but lets the caches keep only what one tree needs at a time.</summary>
internal sealed class NoRoomForCaches : IMemoryLimit
{
    public long Bytes => 0;

    public void RequireRoomFor(long bytes)
    {
    }

    public void NoteRelease()
    {
    }
}
