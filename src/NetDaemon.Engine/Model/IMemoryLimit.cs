namespace NetDaemon.Engine.Model;

/// <summary>The memory that all of a daemon's networks share. For any thread.</summary>
internal interface IMemoryLimit
{
    long Bytes { get; }

    /// <summary>Throws a rejection unless so many more bytes fit.</summary>
    void RequireRoomFor(long bytes);

    /// <summary>Says that much may have become garbage, so the last measurement is out of date.</summary>
    void NoteRelease();
}
