using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Drafts;

/// <summary>How sure a reader is that a file is of its format.</summary>
internal enum Sureness
{
    No,

    /// <summary>The file can be read so, and nothing in it says that it is meant so.</summary>
    Likely,
    Certain,
}

/// <summary>A format that can be read. A file of it is either a whole network, or a layer of one.</summary>
/// <param name="Name">As --format spells it.</param>
internal record FileFormat(string Name, string Title, Func<InputFile, ReadOptions, Sureness> Recognise)
{
    /// <summary>Null for a format of layers.</summary>
    public Action<IReadOnlyList<InputFile>, NetworkDraft>? ReadWhole { get; init; }

    /// <summary>Whether a file may hold several networks, of which --instance picks one.</summary>
    public bool HasInstances { get; init; }

    /// <summary>False for a format that was made for tables or maps.</summary>
    public bool IsGraphFile => ReadWhole is not null;
}
